// From a position on the target to the fold's frame. The CPU composes the model, the camera and
// most of the fold in f64, which leaves one well-conditioned Möbius map of a small offset.

const LINEAR = 0u; // The Poincaré disk and the half-plane: the offset itself.
const KLEIN = 1u;
const BAND = 2u;
override MODEL: u32 = LINEAR;

struct Chart {
    // u goes to (au + b)/(cu + d), and |ad - bc| = 1.
    a: vec2f,
    b: vec2f,
    c: vec2f,
    d: vec2f,
    // Offsets are measured from here, with y multiplied by `y_sign`.
    middle_px: vec2f,
    y_sign: f32,
    // Band: the exponent that one pixel adds.
    band_rate: f32,
    // Band: the least and greatest offset in y that is worth mapping.
    band_span: vec2f,
    // Klein: turns the normalised 1 - |k|² into twice the depth in pixels.
    klein_depth: f32,
    // Klein: the hyperboloid's x, y and t, and 1 - |k|², as products with (x, y, 1, x² + y²).
    klein: mat4x4f,
}

@group(0) @binding(1) var<uniform> chart: Chart;

struct Located {
    z: vec2f,
    // One over the hyperbolic width of a pixel. Near the edge of the plane this is also the
    // distance to that edge in pixels, and beyond it, it is negative.
    depth_px: f32,
}

// e^z - 1 for |z| up to about 5. The built-in sin and cos may be off by 2^-11, so this halves z
// four times, sums the series, and doubles back.
fn exp_minus_one(z: vec2f) -> vec2f {
    let small = z / 16.0;
    let one = vec2f(1.0, 0.0);
    var sum = one + small / 7.0;
    sum = one + times(small, sum) / 6.0;
    sum = one + times(small, sum) / 5.0;
    sum = one + times(small, sum) / 4.0;
    sum = one + times(small, sum) / 3.0;
    sum = times(small, one + times(small, sum) / 2.0);
    sum = times(sum, 2.0 * one + sum);
    sum = times(sum, 2.0 * one + sum);
    sum = times(sum, 2.0 * one + sum);
    return times(sum, 2.0 * one + sum);
}

fn locate(offset_px: vec2f) -> Located {
    var u = vec2f(offset_px.x, offset_px.y * chart.y_sign);
    var stretch = 1.0;
    var klein_gap = 0.0;
    if MODEL == BAND {
        u.y = clamp(u.y, chart.band_span.x, chart.band_span.y);
        u = exp_minus_one(chart.band_rate * u);
        stretch = chart.band_rate * length(vec2f(1.0, 0.0) + u);
    }
    if MODEL == KLEIN {
        let lifted = vec4f(u, 1.0, dot(u, u)) * chart.klein;
        klein_gap = lifted.w;
        u = lifted.xy / max(lifted.z + sqrt(abs(klein_gap)), 1e-20);
    }
    let above = times(chart.a, u) + chart.b;
    let below = times(chart.c, u) + chart.d;
    let above_squared = dot(above, above);
    let below_squared = dot(below, below);
    // Dividing by the larger mirrors a point beyond the rim back inside, for the edge's soft half.
    let z = times(above, conjugate(below)) / max(above_squared, below_squared);
    if MODEL == KLEIN {
        return Located(z, 0.5 * klein_gap * chart.klein_depth);
    }
    return Located(z, 0.5 * (below_squared - above_squared) / stretch);
}
