//! JSON as exporters write it.

use quadrille::authoring::words;
use serde_json::Value;

/// No shader starts with a bracket or a brace.
pub fn is_json(text: &str) -> bool {
    matches!(words(text).find(|&word| word != "\n"), Some("{" | "["))
}

/// Turns each whole float, such as `6.0` or `6e0`, into an integer, and tells whether there was one.
pub fn make_integers(value: &mut Value) -> bool {
    let in_each = |found: bool, value: &mut Value| make_integers(value) | found;
    match value {
        Value::Array(values) => values.iter_mut().fold(false, in_each),
        Value::Object(members) => members.values_mut().fold(false, in_each),
        _ => {
            let whole = value.as_f64().filter(|&n| value.is_f64() && n == n as u64 as f64);
            whole.map(|n| *value = Value::from(n as u64)).is_some()
        }
    }
}
