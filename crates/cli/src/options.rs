//! Options that several commands share, and the parsers of their values.

use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use quadrille::{Backend, Limits};

use crate::{output, report};

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Change a limit, as in loop_rounds=100000 or memory=512M
    #[arg(long = "limit", value_name = "NAME=VALUE", value_parser = parse_limit)]
    limits: Vec<(String, u64)>,
    /// Give up after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        for (name, value) in &self.limits {
            let known = limits.set(name, *value);
            debug_assert!(known, "the parser checks the name");
        }
        limits
    }

    /// Starts the clock of `--timeout`, and returns when it runs out.
    ///
    /// Drawing stops at that moment by itself. Should anything else be running, such as a compiler or a
    /// read from a pipe, the process ends soon after.
    pub fn start_clock(&self) -> Option<Instant> {
        let timeout = self.timeout?;
        let deadline = Instant::now().checked_add(timeout)?;
        std::thread::spawn(move || {
            std::thread::sleep(timeout.saturating_add(Duration::from_millis(500)));
            let _no_more_files = output::abandon();
            report::error(&self::timed_out());
            std::process::exit(1);
        });
        Some(deadline)
    }
}

fn timed_out() -> anyhow::Error {
    anyhow::anyhow!("the work passed the deadline that --timeout sets")
}

/// Names the option behind an error of the renderer.
pub fn explain(error: anyhow::Error) -> anyhow::Error {
    if matches!(error.downcast_ref(), Some(quadrille::Error::Deadline)) { timed_out() } else { error }
}

pub fn backend_parser() -> impl TypedValueParser<Value = Backend> {
    PossibleValuesParser::new(Backend::ALL.iter().map(|backend| backend.name()))
        .try_map(|name| Backend::from_name(&name).ok_or("unknown back end"))
}

fn parse_limit(text: &str) -> Result<(String, u64), String> {
    let (name, value) = parse_assignment(text)?;
    let name = name.replace('-', "_");
    if !Limits::NAMES.contains(&name.as_str()) {
        return Err(format!("the limits are {}", Limits::NAMES.join(", ")));
    }
    Ok((name, parse_amount(&value)?))
}

/// Reads a whole number, which may end in K, M or G.
pub fn parse_amount(value: &str) -> Result<u64, String> {
    let digits = value.trim_end_matches(char::is_alphabetic);
    let shift = match value[digits.len()..].to_uppercase().as_str() {
        "" => 0,
        "K" => 10,
        "M" => 20,
        "G" => 30,
        unit => return Err(format!("`{unit}` is not K, M or G")),
    };
    let number: u64 = digits.parse().map_err(|_| format!("`{value}` is not a whole number"))?;
    Ok(number.saturating_mul(1 << shift))
}

pub fn parse_assignment(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => Ok((name.trim().into(), value.trim().into())),
        _ => Err("expected NAME=VALUE".into()),
    }
}

pub fn parse_number(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|n: &f64| n.is_finite())
        .ok_or_else(|| format!("`{text}` is not a number"))
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = parse_number(text.strip_suffix('s').unwrap_or(text))?;
    Duration::try_from_secs_f64(seconds).map_err(|_| format!("`{text}` is not a length of time"))
}

/// Reads `1,0.5,0`, `1 0.5 0`, `vec3(1, 0.5, 0)`, `[1, 0.5, 0]`, `true` or `#ff8000`.
pub fn parse_numbers(text: &str) -> Result<Vec<f64>, String> {
    if let Some(hex) = text.strip_prefix('#') {
        let color = u32::from_str_radix(hex, 16).ok().filter(|_| matches!(hex.len(), 6 | 8));
        let bytes = color.ok_or_else(|| format!("`{text}` is not #RRGGBB or #RRGGBBAA"))?.to_be_bytes();
        return Ok(bytes[4 - hex.len() / 2..].iter().map(|&byte| f64::from(byte) / 255.0).collect());
    }
    let is_constructor = |word: &str| {
        let name = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'x');
        matches!(name, "vec" | "ivec" | "uvec" | "bvec" | "mat" | "float" | "int" | "uint" | "bool")
    };
    let words = text.split(|c: char| c.is_whitespace() || ",()[]".contains(c));
    let number = |word| match word {
        "true" => Ok(1.0),
        "false" => Ok(0.0),
        _ => parse_number(word),
    };
    words.filter(|word| !word.is_empty() && !is_constructor(word)).map(number).collect()
}

pub fn parse_pair(text: &str) -> Result<[f64; 2], String> {
    parse_numbers(text)?.try_into().map_err(|_| "expected two numbers, as in 30,15".into())
}

pub fn parse_color(text: &str) -> Result<[f32; 4], String> {
    match parse_numbers(text)?[..] {
        [r, g, b] => Ok([r, g, b, 1.0].map(|n| n as f32)),
        [r, g, b, a] => Ok([r, g, b, a].map(|n| n as f32)),
        _ => Err("expected R,G,B or R,G,B,A from 0 to 1, or #RRGGBB".into()),
    }
}

pub fn parse_size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|&side: &u32| side > 0);
    let size =
        text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or_else(|| "expected a width and a height above zero, as in 1280x720".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_people_write_them() {
        for text in ["1,0.2,0", "1 0.2 0", "vec3(1., .2, 0)", "[true, 2e-1, false]", "#ff3300"] {
            assert_eq!(parse_numbers(text), Ok(vec![1.0, 0.2, 0.0]), "{text}");
        }
        for text in ["1,two", "#ff33", "#gg0000", "nan", "1e999"] {
            assert!(parse_numbers(text).is_err(), "{text}");
        }
    }

    #[test]
    fn limits_take_units() {
        assert_eq!(parse_limit("memory=3g"), Ok(("memory".into(), 3 << 30)));
        assert_eq!(parse_limit("loop-rounds=10"), Ok(("loop_rounds".into(), 10)));
        assert!(parse_limit("speed=1").is_err() && parse_limit("memory=1T").is_err());
    }
}
