// From the ink under each pixel to its colour. `src/scene/points/look.rs` explains the curve.

struct Resolve {
    // The pixel of the target that the crowd texture starts at.
    crowd_origin: vec2i,
    lone_opacity: f32,
    fall: f32,
}

override HAS_CROWD: bool = true;
override HAS_SPRITES: bool = true;

@group(0) @binding(0) var<uniform> settings: Resolve;
@group(0) @binding(1) var crowd: texture_2d<f32>;
@group(0) @binding(2) var sprites: texture_2d<f32>;

@fragment
fn resolve(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    var ink = vec4f(0.0);
    if HAS_CROWD {
        ink += textureLoad(crowd, pixel - settings.crowd_origin, 0);
    }
    if HAS_SPRITES {
        ink += textureLoad(sprites, pixel, 0);
    }
    // Opacity for each unit of ink. Up to one unit it is constant, so nothing is divided by 0.
    let amount = max(ink.a, 1.0);
    let opacity = 1.0 - (1.0 - settings.lone_opacity) * pow(amount, settings.fall);
    return ink * (opacity / amount);
}
