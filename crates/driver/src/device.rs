//! The renderer behind the contexts.

use std::io::Write;
use std::time::Duration;

use quadrille_runtime::{Device, DeviceOptions};

use crate::table::Table;

/// No API has a way to say why this fails, and the cause is a setting that only the user can correct, so it
/// goes to standard error.
pub fn open() -> Option<Device> {
    let text = std::env::var_os("QUADRILLE_TIMEOUT").unwrap_or_default();
    let device = parse_timeout(&text.to_string_lossy()).and_then(|timeout| {
        Device::new(DeviceOptions { timeout, ..DeviceOptions::default() }).map_err(|error| error.to_string())
    });
    device.inspect_err(|error| _ = writeln!(std::io::stderr(), "quadrille: {error}")).ok()
}

fn parse_timeout(text: &str) -> Result<Option<Duration>, String> {
    if text.is_empty() {
        return Ok(None);
    }
    let timeout = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let refusal = || format!("QUADRILLE_TIMEOUT is `{text}`, but must be a number of seconds above 0");
    timeout.filter(|timeout| !timeout.is_zero()).map(Some).ok_or_else(refusal)
}

/// The device of GLX and OSMesa, which have no call that starts or ends their use.
pub fn shared() -> Option<Device> {
    static SHARED: Table<Option<Device>> = Table::new(None);
    SHARED.with(|shared| shared.clone()).or_else(|| {
        let device = open()?;
        Some(SHARED.with(|shared| shared.get_or_insert_with(|| device.clone()).clone()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_timeout_is_a_positive_number_of_seconds() {
        assert_eq!(["", "0.25"].map(parse_timeout), [Ok(None), Ok(Some(Duration::from_millis(250)))]);
        for wrong in ["0", "-1", "5s", "nan", "inf"] {
            assert!(parse_timeout(wrong).is_err_and(|refusal| refusal.contains(wrong)));
        }
    }
}
