//! Runs the code in the guide to embedding as a test.

#[doc = include_str!("../docs/embedding.md")]
#[cfg(doctest)]
struct Guide;
