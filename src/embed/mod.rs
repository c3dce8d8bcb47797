//! Data in, coordinates out.
