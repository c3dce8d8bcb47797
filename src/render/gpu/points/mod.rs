//! Points, at a cost that follows the pixels.
//!
//! 1. [`cut`] walks the top of the hierarchy. It drops what is off the piece or hidden, and parts
//!    the rest into *lone* points, which have room around them, and *patches* a few pixels wide.
//! 2. [`sprites`] draws the lone points as instanced dots, mapped in the shader.
//! 3. [`crowd`] goes on down each patch until a node is about a pixel wide, and adds one dot with
//!    all of that node's ink. This runs on the CPU's cores: the walk is there already, and the sums
//!    need more range than the half floats that every adapter can blend.
//! 4. `point_resolve.wgsl` adds the two, and turns ink into colour over the target.

mod band;
mod crowd;
mod cut;
mod sprites;

use bytemuck::{Pod, Zeroable};
use glam::{DVec4, Vec4};

use super::{Binding, Gpu, Pipelines, Target, Variant};
use crate::Result;
use crate::points::{PointSet, Projection};
use crate::render::{Frame, Piece, Quality};
use crate::scene::{Colour, Dots, Inks, PointLayer};
use crowd::Crowd;
use cut::Cut;
use sprites::Sprites;

const RESOLVE: &str = concat!(
    include_str!("../../../../shaders/full_screen.wgsl"),
    include_str!("../../../../shaders/point_resolve.wgsl"),
);

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Resolve {
    crowd_origin: [i32; 2],
    lone_opacity: f32,
    fall: f32,
}

pub(crate) struct PointPass {
    /// With more lone points than this, they join the crowd, which draws the same dots.
    pub(crate) most_sprites: usize,
    paint: Option<Paint>,
    crowd: Crowd,
    sprites: Sprites,
    resolve: Pipelines,
}

/// The ink of every node, kept until the layer's colours change.
struct Paint {
    layer: PointLayer,
    background: Colour,
    inks: Inks,
    of_node: Vec<Vec4>,
}

/// What each stage needs to know about the piece being drawn.
struct Job<'a> {
    points: &'a PointSet,
    projection: Projection,
    paint: &'a Paint,
    dots: Dots,
    /// A node with at most this radius is drawn as one dot.
    whole_px: f64,
    piece: Piece,
}

impl PointPass {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        const BINDINGS: &[Binding] = &[Binding::Uniform, Binding::Texels, Binding::Texels];
        Self {
            // A software adapter takes a hundred times as long over a sprite as the crowd does.
            most_sprites: if gpu.is_software() { 1 << 11 } else { 1 << 20 },
            paint: None,
            crowd: Crowd::default(),
            sprites: Sprites::new(),
            resolve: Pipelines::new("point resolve", RESOLVE, BINDINGS),
        }
    }

    pub(crate) fn draw(
        &mut self,
        gpu: &Gpu,
        frame: &Frame,
        layer: &PointLayer,
        target: &Target,
    ) -> Result<()> {
        let background = frame.scene.background;
        let kept = self
            .paint
            .take()
            .filter(|old| old.background == background && old.layer.has_inks_of(layer));
        let paint = self.paint.insert(kept.map_or_else(|| Paint::new(layer, background), Ok)?);
        let (points, dots) = (layer.points()?, layer.dots(&frame.view)?);
        let whole_px = whole_px(frame, points, dots);
        let job = Job {
            points,
            projection: points.projection(&frame.view),
            paint,
            dots,
            whole_px,
            piece: frame.piece,
        };

        let cut = Cut::new(&job, self.most_sprites);
        let Some(area) = cut.area(&job) else { return Ok(()) };
        let crowd =
            (!cut.patches.is_empty()).then(|| self.crowd.draw(gpu, &job, &cut.patches, area));
        let sprites = self.sprites.draw(gpu, &job, &cut.lone);
        self.resolve(gpu, [crowd, sprites], dots, area, target);
        Ok(())
    }

    /// Blends the sum of the crowd's and the sprites' ink over `area` of the target.
    fn resolve(
        &mut self,
        gpu: &Gpu,
        inks: [Option<wgpu::TextureView>; 2],
        dots: Dots,
        area: Piece,
        target: &Target,
    ) {
        let Some(either) = inks.iter().flatten().next() else { return };
        let settings = Resolve {
            crowd_origin: area.origin.map(|at| at as i32),
            lone_opacity: dots.lone_opacity as f32,
            fall: Dots::FALL as f32,
        };
        let settings = gpu.uniform("point resolve", &settings);
        let [crowd, sprites] = inks
            .each_ref()
            .map(|ink| wgpu::BindingResource::TextureView(ink.as_ref().unwrap_or(either)));
        let bindings = self.resolve.bind(gpu, &[settings.as_entire_binding(), crowd, sprites]);
        let [has_crowd, has_sprites] = inks.each_ref().map(|ink| u32::from(ink.is_some()));
        let variant = Variant {
            constants: vec![("HAS_CROWD", has_crowd), ("HAS_SPRITES", has_sprites)],
            blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            ..Variant::full_screen("resolve", target.format)
        };
        let pipeline = self.resolve.get(gpu, variant);
        target.draw(gpu, "point resolve", |pass| {
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.set_scissor_rect(area.origin[0], area.origin[1], area.size[0], area.size[1]);
            pass.draw(0..3, 0..1);
        });
    }
}

/// How far a point may be moved to join a node's dot. Where drawing every dot costs no more than
/// filling the picture a few times, none is moved at all.
fn whole_px(frame: &Frame, points: &PointSet, dots: Dots) -> f64 {
    let work = points.drawn() as f64 * (2.0 * dots.radius_px + 1.0).powi(2);
    match frame.quality {
        _ if work <= 2.0 * Piece::whole(frame.view.size).area() as f64 => 0.0,
        Quality::Draft => (0.3 * dots.radius_px).max(0.7),
        Quality::Final => (0.15 * dots.radius_px).max(0.35),
    }
}

impl Paint {
    fn new(layer: &PointLayer, background: Colour) -> Result<Self> {
        let (points, inks) = (layer.points()?, layer.inks(background)?);
        let of_leaf = |slots: std::ops::Range<usize>| {
            slots.fold(DVec4::ZERO, |sum, slot| sum + inks.of(points, slot)).as_vec4()
        };
        let of_node = points.tree.summarise(of_leaf, |first: Vec4, second| first + second);
        Ok(Self { layer: layer.clone(), background, inks, of_node })
    }
}

impl Job<'_> {
    /// How far from a point its dot reaches.
    #[inline]
    fn reach_px(&self) -> f64 {
        self.dots.radius_px + 0.5
    }

    #[inline]
    fn ink(&self, slot: usize) -> Vec4 {
        self.paint.inks.of(self.points, slot).as_vec4()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::gpu::shader_checks::{assert_portable, assert_same_layout};

    #[test]
    fn the_resolve_shader_is_portable_and_agrees_with_its_uniform() {
        assert_same_layout!(RESOLVE, Resolve { crowd_origin, lone_opacity, fall });
        assert_portable(RESOLVE);
    }
}
