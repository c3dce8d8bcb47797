// The fold: reflects a point until it lies in the fundamental triangle. Twin of
// src/render/cpu/fold.rs; the mirrors and their ladders come from src/tiling/fold.rs.
//
// The fold works in one of two frames. In the centred frame P is at the origin, so its mirrors are
// straight and cheap. In the local frame the origin is the middle of the view, folded: numbers
// there stay small, so f32 holds however deep the zoom or far the corner.

// How many straight mirrors fold the wedge at P. Zero selects the local frame.
override WEDGE_STEPS: u32 = 0u;
// Whether the photo covers a whole cell instead of one triangle.
override WHOLE_CELL: bool = false;

struct Mirror {
    foot: vec2f,
    normal: vec2f,
    within_cell: vec2f,
    curvature: f32,
}

struct Fold {
    // PR, PQ and QR.
    sides: array<Mirror, 3>,
    // The frame's origin, in the centred frame.
    anchor: vec2f,
    // What the CPU's part of the fold did. See `Folded`.
    cell_direction: vec2f,
    cell_mirrored: u32,
    mirrored: u32,
    step_count: u32,
    max_passes: u32,
    // One pass of the fold. The last step is QR.
    steps: array<Mirror, 122>,
}

@group(0) @binding(0) var<uniform> fold: Fold;

struct Folded {
    z: vec2f,
    // Whether the number of reflections was odd.
    mirrored: bool,
    // The turn that the point's place within its cell underwent.
    cell_direction: vec2f,
    cell_mirrored: bool,
    // False if `max_passes` ran out.
    reached: bool,
}

// Positive beyond the mirror. Over 1 - |z|², it is the sinh of the distance.
fn power(mirror: Mirror, z: vec2f) -> f32 {
    let offset = z - mirror.foot;
    return dot(offset, 2.0 * mirror.normal - mirror.curvature * offset);
}

// A reflection that rounding would undo is not taken, or the point would bounce for ever.
fn is_beyond(mirror: Mirror, z: vec2f) -> bool {
    return power(mirror, z) > 2e-7 * (abs(z.x) + abs(z.y));
}

// Counts a reflection if `taken`, in a mirror that acts on the cell as the line with `normal`.
fn counted(before: Folded, taken: bool, normal: vec2f) -> Folded {
    var after = before;
    after.mirrored = before.mirrored != taken;
    if WHOLE_CELL {
        let turned = reflect(before.cell_direction, normal);
        after.cell_direction = select(before.cell_direction, turned, taken);
        after.cell_mirrored = before.cell_mirrored != (taken & (dot(normal, normal) > 0.5));
    }
    return after;
}

fn across_line(before: Folded, normal: vec2f) -> Folded {
    let beyond = dot(before.z, normal);
    var after = counted(before, beyond > 0.0, normal);
    after.z -= max(beyond, 0.0) * (2.0 * normal);
    return after;
}

fn across_mirror(before: Folded, mirror: Mirror) -> Folded {
    let gradient = mirror.normal - mirror.curvature * (before.z - mirror.foot);
    var after = counted(before, true, mirror.within_cell);
    after.z -= gradient * (power(mirror, before.z) / dot(gradient, gradient));
    return after;
}

// A pass is a fixed run of branch-free straight mirrors, and then one inversion.
fn fold_centred(start: Folded) -> Folded {
    let edge = fold.sides[2];
    let normals = array(
        fold.steps[1].normal, fold.steps[2].normal, fold.steps[3].normal,
        fold.steps[4].normal, fold.steps[5].normal, fold.steps[6].normal,
    );
    var at = start;
    for (var passes_left = fold.max_passes; ; passes_left--) {
        at = counted(at, at.z.y < 0.0, vec2f(0.0, 1.0));
        at.z.y = abs(at.z.y);
        at = across_line(at, normals[0]);
        if WEDGE_STEPS > 2u { at = across_line(at, normals[1]); }
        if WEDGE_STEPS > 3u { at = across_line(at, normals[2]); }
        if WEDGE_STEPS > 4u { at = across_line(at, normals[3]); }
        if WEDGE_STEPS > 5u { at = across_line(at, normals[4]); }
        if WEDGE_STEPS > 6u { at = across_line(at, normals[5]); }
        if !is_beyond(edge, at.z) | (passes_left == 0u) { break; }
        at = across_mirror(at, edge);
    }
    at.reached = !is_beyond(edge, at.z);
    return at;
}

// A pass tries every step in turn, and the fold ends with a pass that moves nothing.
fn fold_local(start: Folded) -> Folded {
    let edge = fold.sides[2];
    var at = start;
    for (var passes_left = fold.max_passes; ; passes_left--) {
        for (var step = 0u; step + 1u < fold.step_count; step++) {
            let mirror = fold.steps[step];
            if is_beyond(mirror, at.z) { at = across_mirror(at, mirror); }
        }
        let outside = is_beyond(fold.sides[0], at.z) | is_beyond(fold.sides[1], at.z);
        at.reached = !is_beyond(edge, at.z);
        if (at.reached & !outside) | (passes_left == 0u) { break; }
        if !at.reached { at = across_mirror(at, edge); }
    }
    return at;
}

// Folds a point of the frame's disk.
fn folded(z: vec2f) -> Folded {
    let start = Folded(z, fold.mirrored != 0u, fold.cell_direction, fold.cell_mirrored != 0u, true);
    if WEDGE_STEPS > 0u {
        return fold_centred(start);
    }
    return fold_local(start);
}

// The point of the triangle, or of the whole cell, whose colour a folded point takes.
fn source_point(at: Folded) -> vec2f {
    var z = at.z;
    if WEDGE_STEPS == 0u {
        z = divided(z + fold.anchor, vec2f(1.0, 0.0) + times(conjugate(fold.anchor), z));
    }
    if WHOLE_CELL {
        z = times(z, conjugate(at.cell_direction));
        z = select(z, conjugate(z), at.cell_mirrored);
    }
    return z;
}
