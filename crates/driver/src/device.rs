//! The renderer behind the contexts.

use std::io::Write;

use quadrille_runtime::{Device, DeviceOptions};

use crate::table::Table;

/// No API has a way to say why this fails, and the cause is a setting that only the user can correct, so it
/// goes to standard error.
pub fn open() -> Option<Device> {
    let report = |error: &_| _ = writeln!(std::io::stderr(), "quadrille: {error}");
    Device::new(DeviceOptions::default()).inspect_err(report).ok()
}

/// The device of GLX and OSMesa, which have no call that starts or ends their use.
pub fn shared() -> Option<Device> {
    static SHARED: Table<Option<Device>> = Table::new(None);
    SHARED.with(|shared| shared.clone()).or_else(|| {
        let device = open()?;
        Some(SHARED.with(|shared| shared.get_or_insert_with(|| device.clone()).clone()))
    })
}
