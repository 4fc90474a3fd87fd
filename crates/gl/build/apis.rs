//! The commands and enumerants of each API on offer.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use roxmltree::Node;

use crate::Result;
use crate::commands::Entry;
use crate::registry::{Registry, children};

/// In the order of `Api`'s variants: the name in `extensions.txt`, the registry's API and profile, and the
/// version.
const APIS: [(&str, &str, &str, (u8, u8)); 4] = [
    ("es1", "gles1", "common", (1, 1)),
    ("es3", "gles2", "common", (3, 2)),
    ("core", "gl", "core", (4, 5)),
    ("compatibility", "gl", "compatibility", (4, 5)),
];

pub struct Api<'a> {
    version: (u8, u8),
    extensions: Vec<&'a str>,
    /// Commands and enumerants.
    pub names: BTreeSet<&'a str>,
}

/// Applies what a version or an extension requires and removes.
fn apply<'a>(names: &mut BTreeSet<&'a str>, feature: Node<'a, 'a>, api: &str, profile: &str) {
    let applies = |block: &Node<'_, '_>| {
        block.attribute("api").is_none_or(|only| only == api)
            && block.attribute("profile").is_none_or(|only| only == profile)
    };
    for block in feature.children().filter(applies) {
        let items = children(block, "command").chain(children(block, "enum"));
        for name in items.filter_map(|item| item.attribute("name")) {
            if block.has_tag_name("remove") {
                names.remove(name)
            } else {
                names.insert(name)
            };
        }
    }
}

/// `listing` is the text of `extensions.txt`.
pub fn offered<'a>(registry: &Registry<'a>, listing: &'a str) -> Result<Vec<Api<'a>>> {
    let mut apis = Vec::new();
    for (_, api, profile, version) in APIS {
        let mut names = BTreeSet::new();
        registry.features(api, version).for_each(|feature| apply(&mut names, feature, api, profile));
        apis.push(Api { version, extensions: Vec::new(), names });
    }
    for line in listing.lines().filter(|line| !line.starts_with('#')) {
        let mut words = line.split_whitespace();
        let Some(name) = words.next() else { continue };
        for word in words {
            let index =
                APIS.iter().position(|api| api.0 == word).ok_or(format!("{name}: no API is {word}"))?;
            let (offer, (_, api, profile, _)) = (&mut apis[index], APIS[index]);
            if registry.enumerants.contains_key(name) {
                offer.names.insert(name);
                continue;
            }
            offer.extensions.push(name);
            if let Some(extension) = registry.extension(name) {
                // What an extension adds to both kinds of ES, the registry may list only for the newer.
                let names_api = extension.children().any(|block| block.attribute("api") == Some(api));
                let api = if api == "gles1" && !names_api { "gles2" } else { api };
                apply(&mut offer.names, extension, api, profile);
            }
        }
    }
    apis.iter_mut().for_each(|api| api.extensions.sort_unstable());
    Ok(apis)
}

/// For each value below 2^16 that some API has, a bit for each API that lacks it.
fn lacking(registry: &Registry<'_>, apis: &[Api<'_>]) -> Vec<u8> {
    let mut having = BTreeMap::<u16, u8>::new();
    for (index, api) in apis.iter().enumerate() {
        let values =
            api.names.difference(&registry.mask_bits).filter_map(|name| registry.enumerants.get(name));
        for value in values.filter_map(|&value| u16::try_from(value).ok()) {
            *having.entry(value).or_default() |= 1 << index;
        }
    }
    let all = (1 << apis.len()) - 1;
    let last = having.keys().last().copied().unwrap_or(0);
    (0..=last).map(|value| having.get(&value).map_or(0, |having| all & !having)).collect()
}

pub fn tables(registry: &Registry<'_>, apis: &[Api<'_>], entries: &[Entry<'_>]) -> String {
    let mut text = format!("static OFFERS: [Offer; {}] = [\n", apis.len());
    for Api { version, extensions, .. } in apis {
        let (each, joined): (String, _) =
            (extensions.iter().map(|name| format!("c{name:?}, ")).collect(), extensions.join(" "));
        _ = writeln!(text, "Offer {{ version: {version:?}, extensions: &[{each}], joined: c{joined:?} }},");
    }
    _ = writeln!(text, "];\nstatic LACKING: &[u8] = b\"{}\";", lacking(registry, apis).escape_ascii());

    let written: BTreeSet<&str> = entries.iter().flat_map(Entry::names).collect();
    let offered = apis.iter().flat_map(|api| &api.names).filter(|name| name.starts_with("gl"));
    let missing: BTreeSet<_> = offered.filter(|name| !written.contains(*name)).collect();
    _ = writeln!(
        text,
        "#[cfg(test)]\nconst COMMANDS_WITHOUT_A_ROW: &[&str] = &{:?};",
        Vec::from_iter(missing)
    );
    text
}
