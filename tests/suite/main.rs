//! Integration tests. They share one binary, because each binary links wgpu anew.

mod support;
