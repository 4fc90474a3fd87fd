//! Counts and times of the work that a renderer has run.

use std::time::Duration;

use quadrille_runtime::Counter;

use crate::{Renderer, Result};

/// Totals of the work that a renderer has run, from [`Renderer::take_statistics`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Draws.
    pub draws: u64,
    /// Invocations of vertex shaders.
    pub vertices: u64,
    /// Points, lines and triangles, before clipping and culling.
    pub primitives: u64,
    /// Pixels that fragment shaders ran for.
    pub fragments: u64,
    /// SIMD lanes that fragment shaders ran with, helpers for derivatives and empty ones included.
    pub fragment_lanes: u64,
    /// Time spent on making machine code.
    pub compile_time: Duration,
    /// Time spent on fetching and shading vertices, clipping and binning.
    pub geometry_time: Duration,
    /// Time spent on rasterising, shading fragments and blending.
    pub fragment_time: Duration,
}

impl Statistics {
    /// The share of the fragment shaders' lanes that held a pixel, from 0 to 1.
    pub fn lane_occupancy(&self) -> f64 {
        self.fragments as f64 / self.fragment_lanes.max(1) as f64
    }
}

impl Renderer {
    /// Runs what is recorded, and returns the totals since the last call.
    ///
    /// ```
    /// # use quadrille::*;
    /// # let mut renderer = Renderer::new()?;
    /// # let program = Program::new(&renderer, "attribute vec4 p; void main() { gl_Position = p; }",
    /// #     "void main() { gl_FragColor = gl_FragCoord / 64.0; }")?;
    /// let frame = Frame::new(&renderer, 64, 32)?;
    /// let whole_frame = [[-1.0f32, -1.0], [3.0, -1.0], [-1.0, 3.0]];
    /// renderer.draw(&frame, &Draw::new(&program).attribute("p", &whole_frame))?;
    /// let statistics = renderer.take_statistics()?;
    /// assert_eq!((statistics.vertices, statistics.primitives, statistics.fragments), (3, 1, 64 * 32));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn take_statistics(&mut self) -> Result<Statistics> {
        self.finish()?;
        let totals = self.queue.take_statistics();
        Ok(Statistics {
            draws: totals.draws,
            vertices: totals.vertices,
            primitives: totals.primitives,
            fragments: totals.fragments,
            fragment_lanes: totals.fragment_lanes,
            compile_time: totals.compile_time,
            geometry_time: totals.geometry_time,
            fragment_time: totals.tile_time,
        })
    }

    /// Counts the samples that pass the depth and stencil tests in the draws that `draw` makes: an
    /// occlusion query. Calls do not nest.
    ///
    /// ```
    /// # use quadrille::*;
    /// # let mut renderer = Renderer::new()?;
    /// # let program = Program::new(&renderer, "attribute vec4 p; void main() { gl_Position = p; }",
    /// #     "void main() { gl_FragColor = vec4(1); }")?;
    /// let frame = Frame::builder(10, 10).depth(Format::Depth24).build(&renderer)?;
    /// let draw = Draw::new(&program).attribute("p", &[[-1.0f32, -1.0], [3.0, -1.0], [-1.0, 3.0]]);
    /// assert_eq!(renderer.count_samples(|renderer| renderer.draw(&frame, &draw))?, 100);
    /// // The same triangle is not nearer than itself.
    /// assert_eq!(renderer.count_samples(|renderer| renderer.draw(&frame, &draw))?, 0);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn count_samples(&mut self, draw: impl FnOnce(&mut Renderer) -> Result<()>) -> Result<u64> {
        if std::mem::replace(&mut self.counting, true) {
            return Err(crate::Error::invalid("samples are being counted already"));
        }
        let query = self.queue.begin_query(Counter::SamplesPassed);
        let drawn = draw(self);
        self.counting = false;
        self.queue.end_query(&query);
        let count = self.queue.query_result(&query);
        self.queue.finish();
        self.checked(drawn.map(|()| count))
    }
}
