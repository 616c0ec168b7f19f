//! Reasoning on linear constraints: over the real numbers in a [`relaxation`], and over the integers in a [`lattice`].

pub mod lattice;
pub mod one_trees;
pub mod relaxation;
