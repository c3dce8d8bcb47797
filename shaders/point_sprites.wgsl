// Lone points, as instanced dots that add their ink to a texture.
//
// A point arrives as its offset from the camera, taken in f64, so f32 is enough here however far
// the camera stands from the origin. `src/points/projection.rs` explains the formula.

struct SpriteMap {
    turn: mat3x3f,
    heading: vec3f,
    remoteness: f32,
    look_at: vec2f,
    // Pixels to a unit of the page, along x and y.
    scale_px: vec2f,
    // Where `look_at` falls in the target.
    middle_px: vec2f,
    target_px: vec2f,
    // A point's strength at depth 0, its growth with depth, and its least value.
    depth_cue: vec3f,
    radius_px: f32,
    model: u32,
}

const KLEIN = 1u;
const HALF_PLANE = 2u;

@group(0) @binding(0) var<uniform> map: SpriteMap;

struct Sprite {
    @builtin(position) corner: vec4f,
    @location(0) @interpolate(flat, either) centre_px: vec2f,
    @location(1) @interpolate(flat, either) ink: vec4f,
}

fn seen_from_offset(offset: vec3f) -> vec3f {
    let below = map.heading - offset * map.remoteness;
    let moved = offset - map.heading * (map.remoteness * dot(offset, offset));
    return map.turn * (moved / max(dot(below, below), 1e-20));
}

fn page_from_seen(w: vec2f) -> vec2f {
    if map.model == KLEIN {
        return 2.0 * w / (1.0 + dot(w, w));
    }
    if map.model == HALF_PLANE {
        let to_pole = w - vec2f(0.0, 1.0);
        let square = dot(to_pole, to_pole);
        // The pole itself is sent far off the page.
        let page = 2.0 * vec2f(w.x, w.y - dot(w, w)) / max(square, 1e-12);
        return select(vec2f(0.0, 1e6), page, square > 1e-12);
    }
    return w;
}

@vertex
fn place(
    @builtin(vertex_index) index: u32,
    @location(0) offset: vec3f,
    @location(1) ink: vec4f,
) -> Sprite {
    let seen = seen_from_offset(offset);
    let reach_px = map.radius_px + 0.5;
    let unclipped = map.middle_px + (page_from_seen(seen.xy) - map.look_at) * map.scale_px;
    // A dot that is off the target stays off it, but within what a rasteriser clips well.
    let margin = vec2f(2.0 * reach_px);
    let centre_px = clamp(unclipped, -margin, map.target_px + margin);
    let side = 2.0 * vec2f(f32(index & 1u), f32(index >> 1u)) - 1.0;
    let corner = 2.0 * (centre_px + side * reach_px) / map.target_px - 1.0;
    let strength = clamp(map.depth_cue.x + map.depth_cue.y * seen.z, map.depth_cue.z, 1.0);
    return Sprite(vec4f(corner.x, -corner.y, 0.0, 1.0), centre_px, ink * strength);
}

@fragment
fn dot_of_ink(sprite: Sprite) -> @location(0) vec4f {
    let apart_px = distance(sprite.corner.xy, sprite.centre_px);
    return sprite.ink * saturate(map.radius_px + 0.5 - apart_px);
}
