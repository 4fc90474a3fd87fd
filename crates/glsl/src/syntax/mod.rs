//! From characters to tokens, and from preprocessed tokens to an untyped tree.

pub(crate) mod ast;
pub(crate) mod keyword;
pub(crate) mod lexer;
pub(crate) mod literal;
pub(crate) mod parser;
pub(crate) mod token;
