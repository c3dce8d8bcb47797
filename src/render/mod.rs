//! Scene in, pixels out.
