// Complex numbers and affine maps.

fn times(a: vec2f, b: vec2f) -> vec2f {
    return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn conjugate(z: vec2f) -> vec2f {
    return vec2f(z.x, -z.y);
}

fn divided(a: vec2f, b: vec2f) -> vec2f {
    return times(a, conjugate(b)) / dot(b, b);
}

// The rows of a 2×3 matrix.
struct Affine {
    x: vec4f,
    y: vec4f,
}

fn mapped(map: Affine, z: vec2f) -> vec2f {
    return vec2f(dot(map.x.xy, z) + map.x.z, dot(map.y.xy, z) + map.y.z);
}
