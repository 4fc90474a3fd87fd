//! A device for each back end, and the programs that were made on it. They last, and so do their kernels.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

use quadrille_glsl::program::UniformPlace;
use quadrille_glsl::{LinkOptions, Options, Stage, compile, link};
use quadrille_runtime::{Device, DeviceOptions, Image, PixelFormat, PixelLayout, Program, Queue, Region};
use quadrille_types::Backend;

use super::choices::Choices;

pub struct Engine {
    pub device: Device,
    programs: Mutex<HashMap<[String; 2], Program>>,
}

static ENGINES: LazyLock<Vec<Engine>> = LazyLock::new(|| {
    let options = |(backend, threads)| DeviceOptions {
        backend: Some(backend),
        threads: Some(threads),
        ..Default::default()
    };
    let each = Backend::supported().flat_map(|backend| [(backend, 1), (backend, 3)]).map(options);
    each.map(|options| Engine { device: Device::new(options).unwrap(), programs: Mutex::default() }).collect()
});

impl Engine {
    pub fn pick(choices: &mut Choices<'_>) -> &'static Engine {
        &ENGINES[choices.below(ENGINES.len() as u32) as usize]
    }

    /// Any but this.
    pub fn other(&self, choices: &mut Choices<'_>) -> &'static Engine {
        choices.pick(&ENGINES.iter().filter(|engine| !std::ptr::eq(*engine, self)).collect::<Vec<_>>())
    }

    /// A program of GLSL 3.30 that can capture `feedback`.
    pub fn program(&self, vertex: &str, fragment: &str, feedback: &[&str]) -> Program {
        let make = || {
            let [vertex, fragment] =
                [(vertex, Stage::Vertex), (fragment, Stage::Fragment)].map(|(source, stage)| {
                    compile(&format!("#version 330\n{source}"), stage, &Options::default())
                        .unwrap_or_else(|errors| panic!("{errors}"))
                });
            let options = LinkOptions {
                feedback: feedback.iter().map(|&name| name.into()).collect(),
                ..Default::default()
            };
            let linked = link(&[&vertex, &fragment], &options).unwrap_or_else(|errors| panic!("{errors}"));
            self.device.program(Arc::new(linked)).unwrap()
        };
        self.programs.lock().unwrap().entry([vertex.into(), fragment.into()]).or_insert_with(make).clone()
    }

    /// A program of GLSL 4.30.
    pub fn compute_program(&self, source: &str) -> Program {
        let make = || {
            let shader = compile(&format!("#version 430\n{source}"), Stage::Compute, &Options::default());
            let shader = shader.unwrap_or_else(|errors| panic!("{errors}"));
            let linked =
                link(&[&shader], &LinkOptions::default()).unwrap_or_else(|errors| panic!("{errors}"));
            self.device.program(Arc::new(linked)).unwrap()
        };
        self.programs.lock().unwrap().entry([source.into(), String::new()]).or_insert_with(make).clone()
    }
}

impl std::fmt::Display for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} with {} threads", self.device.backend(), self.device.threads())
    }
}

/// The default block of a program, with one uniform set.
pub fn uniforms(program: &Program, name: &str, words: &[u32]) -> Vec<u32> {
    let mut all = program.linked().initial_words.clone();
    let uniform = program.linked().uniforms.iter().find(|uniform| uniform.name == name).unwrap();
    let UniformPlace::Words(first) = uniform.place else { panic!("{name} is not in the default block") };
    all[first as usize..][..words.len()].copy_from_slice(words);
    all
}

/// The pixels of an image of one layer, from the bottom row up.
pub fn read<T: bytemuck::Pod>(queue: &mut Queue, image: &Image, format: PixelFormat) -> Vec<T> {
    let region = Region::level(image.desc(), 0);
    let mut pixels = vec![T::zeroed(); (region.width * region.height) as usize];
    let layout = PixelLayout::packed(format, region.width, region.height);
    queue.download(image, region, layout, bytemuck::cast_slice_mut(&mut pixels)).unwrap();
    assert_eq!(queue.take_fault(), None);
    pixels
}
