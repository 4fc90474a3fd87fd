//! Runs compute shaders.

use quadrille_runtime::Dispatch;

use crate::{Error, Program, Renderer, Result};

impl Renderer {
    /// Runs a [`Program::compute`] in so many workgroups along x, y and z, on all cores.
    ///
    /// It sees all earlier work and later work sees what it wrote, so no memory barrier is needed.
    ///
    /// ```
    /// use quadrille::{Buffer, Program, Renderer};
    ///
    /// let mut renderer = Renderer::new()?;
    /// let mut square = Program::compute(&renderer, "#version 430
    ///     layout(local_size_x = 2) in;
    ///     layout(std430) buffer Numbers { int numbers[]; };
    ///     void main() { numbers[gl_GlobalInvocationID.x] *= numbers[gl_GlobalInvocationID.x]; }")?;
    /// let buffer = Buffer::new(&mut renderer, &[1, 2, 3, 4])?;
    /// square.set_storage("Numbers", &buffer, ..)?;
    /// renderer.dispatch(&square, [2, 1, 1])?;
    /// assert_eq!(renderer.read_buffer::<i32>(&buffer)?, [1, 4, 9, 16]);
    /// # Ok::<(), quadrille::Error>(())
    /// ```
    pub fn dispatch(&mut self, program: &Program, workgroups: [u32; 3]) -> Result<()> {
        if program.workgroup_size().is_none() {
            return Err(Error::invalid("the program has no compute shader: see `Program::compute`"));
        }
        self.will_run(program)?;
        let blocks = program.block_ranges(self)?;
        let dispatch = Dispatch {
            program: &program.code,
            uniforms: &program.words,
            blocks: &blocks,
            textures: &program.textures,
            storage: &program.storage,
            workgroups,
        };
        let dispatched = self.queue.attempt(|queue| queue.dispatch(&dispatch));
        self.checked(dispatched)
    }
}
