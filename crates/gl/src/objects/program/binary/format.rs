//! The bytes of a program binary, as `docs/programs.md` describes them. Every later release reads every
//! earlier version, so a change here adds a version and leaves the others alone.

use std::sync::Arc;

use quadrille_glsl::program::FeedbackMode;
use quadrille_glsl::{LinkOptions, OutputLocation, Stage};

use super::Recipe;
use crate::dispatch::Api;
use crate::translate::enums::Named;

const MAGIC: [u8; 8] = *b"QUADPROG";
const VERSION: u32 = 1;
/// By their numbers in the format.
const APIS: [Api; 3] = [Api::Es3, Api::Core, Api::Compatibility];

/// The error says what is wrong with the binary.
type Read<T> = Result<T, String>;

struct Writer(Vec<u8>);

impl Writer {
    fn word(&mut self, word: u32) {
        self.0.extend(word.to_le_bytes());
    }

    fn text(&mut self, text: &[u8]) {
        self.word(text.len() as u32);
        self.0.extend(text);
    }

    fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.word(items.len() as u32);
        items.iter().for_each(|item| write(self, item));
    }

    fn locations(&mut self, locations: &[(String, u32)]) {
        self.list(locations, |to, (name, location)| {
            to.text(name.as_bytes());
            to.word(*location);
        });
    }
}

pub(super) fn write(recipe: &Recipe) -> Vec<u8> {
    let (mut to, options) = (Writer(MAGIC.to_vec()), &recipe.options);
    to.word(VERSION);
    to.word(APIS.iter().position(|&api| api == recipe.api).unwrap_or(0) as u32);
    to.word(options.separable.into());
    to.list(&recipe.sources, |to, (stage, source)| {
        to.word(stage.name());
        to.text(source);
    });
    to.locations(&options.attribute_locations);
    to.list(&options.output_locations, |to, output| {
        to.text(output.name.as_bytes());
        to.word(output.location);
        to.word(output.index);
    });
    to.word(options.feedback_mode.name());
    to.list(&options.feedback, |to, name| to.text(name.as_bytes()));
    to.locations(&recipe.uniform_locations);
    to.word(crc32fast::hash(&to.0));
    to.0
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn word(&mut self) -> Read<u32> {
        let (word, rest) = self.0.split_first_chunk().ok_or("it ends early")?;
        self.0 = rest;
        Ok(u32::from_le_bytes(*word))
    }

    fn text(&mut self) -> Read<&'a [u8]> {
        let length = self.word()? as usize;
        Ok(self.0.split_off(..length).ok_or("it ends early")?)
    }

    fn name(&mut self) -> Read<String> {
        Ok(str::from_utf8(self.text()?).map_err(|_| "a name is not UTF-8")?.to_owned())
    }

    fn named<T: Named>(&mut self) -> Read<T> {
        T::parse(self.word()?).map_err(|error| error.reason.into_string())
    }

    /// A count that is too large runs into the end of the binary before it takes any memory.
    fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        (0..self.word()?).map(|_| read(self)).collect()
    }

    fn locations(&mut self) -> Read<Vec<(String, u32)>> {
        self.list(|from| Ok((from.name()?, from.word()?)))
    }

    fn flag(&mut self) -> Read<bool> {
        self.word().and_then(|word| bool::try_from(word).map_err(|_| format!("{word} is neither 0 nor 1")))
    }
}

pub(super) fn read(bytes: &[u8]) -> Read<Recipe> {
    let (checked, checksum) = bytes.split_last_chunk().ok_or("it ends early")?;
    let mut from = Reader(checked.strip_prefix(&MAGIC).ok_or("it is not one of Quadrille's")?);
    if crc32fast::hash(checked) != u32::from_le_bytes(*checksum) {
        return Err("it is damaged: its checksum is wrong".into());
    }
    let version = from.word()?;
    if version != VERSION {
        return Err(format!("its format is version {version}, and this release reads only up to {VERSION}"));
    }
    let api = *APIS.get(from.word()? as usize).ok_or("its API is unknown")?;
    let separable = from.flag()?;
    let sources = from.list(|from| Ok((from.named::<Stage>()?, Arc::from(from.text()?))))?;
    let options = LinkOptions {
        attribute_locations: from.locations()?,
        output_locations: from.list(|from| {
            Ok(OutputLocation { name: from.name()?, location: from.word()?, index: from.flag()?.into() })
        })?,
        feedback_mode: from.named::<FeedbackMode>()?,
        feedback: from.list(Reader::name)?,
        separable,
        ..LinkOptions::default()
    };
    let uniform_locations = from.locations()?;
    if !from.0.is_empty() {
        return Err("bytes follow its end".into());
    }
    Ok(Recipe { api, sources, options, uniform_locations })
}
