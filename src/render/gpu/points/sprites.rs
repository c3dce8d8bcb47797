//! Lone points, as instanced dots that `point_sprites.wgsl` maps and adds up.

use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DVec2, DVec3, DVec4};
use rayon::prelude::*;

use super::Job;
use super::cut::Patch;
use crate::geometry::Model;
use crate::points::{Projection, pixels, vector};
use crate::render::gpu::{Binding, Gpu, Pipelines, Target, Variant};

const SOURCE: &str = include_str!("../../../../shaders/point_sprites.wgsl");

/// Half floats are enough, because lone points seldom overlap.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;

/// The most pixels to a unit of the camera's disk at which f32 keeps a dot within 0.02 px.
const MOST_SCALE_PX: f64 = 5e4;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct SpriteMap {
    turn: [[f32; 4]; 3],
    heading: [f32; 3],
    remoteness: f32,
    look_at: [f32; 2],
    scale_px: [f32; 2],
    middle_px: [f32; 2],
    target_px: [f32; 2],
    depth_cue: [f32; 3],
    radius_px: f32,
    model: u32,
    padding: [u32; 3],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Instance {
    offset: [f32; 3],
    ink: [f32; 4],
}

pub(super) struct Sprites {
    pipelines: Pipelines,
    target: Option<Target>,
}

impl Sprites {
    pub(super) fn new() -> Self {
        Self {
            pipelines: Pipelines::new("point sprites", SOURCE, &[Binding::Uniform]),
            target: None,
        }
    }

    /// A texture of the piece's size with the ink of the `leaves`' points, unless there are none.
    pub(super) fn draw(
        &mut self,
        gpu: &Gpu,
        job: &Job,
        leaves: &[Patch],
    ) -> Option<wgpu::TextureView> {
        let model = shader_model(job);
        let instances =
            Some(instances(job, leaves, model.is_some())).filter(|all| !all.is_empty())?;
        let map = gpu.uniform(
            "sprite map",
            &model.map_or_else(|| flat_map(job), |model| full_map(job, model)),
        );
        let bindings = self.pipelines.bind(gpu, &[map.as_entire_binding()]);
        let pipeline = self.pipelines.get(gpu, variant());

        let fits = |old: &Target| {
            [old.view.texture().width(), old.view.texture().height()] == job.piece.size
        };
        let made = || Target::new(gpu, "sprites", job.piece.size, FORMAT);
        let kept = self.target.take().filter(fits);
        let target = self.target.insert(kept.unwrap_or_else(made));
        target.clear(gpu, DVec4::ZERO);
        let most = gpu.device.limits().max_buffer_size / size_of::<Instance>() as u64;
        for batch in instances.chunks(most.min(instances.len() as u64) as usize) {
            let buffer = gpu.buffer("sprites", wgpu::BufferUsages::VERTEX, batch);
            target.draw(gpu, "sprites", |pass| {
                pass.set_pipeline(&pipeline);
                pass.set_bind_group(0, &bindings, &[]);
                pass.set_vertex_buffer(0, buffer.slice(..));
                pass.draw(0..4, 0..batch.len() as u32);
            });
        }
        Some(target.view.clone())
    }
}

fn variant() -> Variant {
    const ATTRIBUTES: &[wgpu::VertexAttribute] =
        &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x4];
    let add = wgpu::BlendComponent {
        src_factor: wgpu::BlendFactor::One,
        dst_factor: wgpu::BlendFactor::One,
        operation: wgpu::BlendOperation::Add,
    };
    Variant {
        vertex: "place",
        blend: Some(wgpu::BlendState { color: add, alpha: add }),
        instances: Some(wgpu::VertexBufferLayout {
            array_stride: size_of::<Instance>() as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: ATTRIBUTES,
        }),
        ..Variant::full_screen("dot_of_ink", FORMAT)
    }
}

/// The shader's number for the model, or `None` where f32 cannot place a dot: at a deep zoom, and
/// in the band, whose `atan2` WGSL lets be thousands of steps out.
fn shader_model(job: &Job) -> Option<u32> {
    let view = &job.projection.view;
    let farthest = DVec2::from(view.camera.look_at).length()
        + vector(view.middle()).length() / view.scale_px();
    let (model, stretch) = match view.model {
        Model::Poincare => (0, 1.0),
        Model::Klein => (1, 2.0),
        Model::HalfPlane => (2, (2.0 + farthest).powi(2) / 2.0),
        Model::Band => return None,
    };
    // An offset's square must fit too.
    let offsets_fit = job.projection.offset(DVec3::ZERO).length() < 1e17;
    (view.scale_px() * stretch <= MOST_SCALE_PX && offsets_fit).then_some(model)
}

/// Offsets from the camera if the shader `maps` them, and otherwise pixels of the piece.
fn instances(job: &Job, leaves: &[Patch], maps: bool) -> Vec<Instance> {
    let Job { points, projection, .. } = job;
    let corner = pixels(job.piece.origin);
    let instance = |slot: usize| {
        let (position, ink) = (points.tree.position(slot), job.ink(slot));
        let offset = if maps {
            projection.offset(position)
        } else {
            let seen = projection.seen(position);
            (projection.pixel_from_seen(seen) - corner).extend(seen.z)
        };
        let counts = ink.w > 0.0 && offset.length() < 1e18;
        counts.then(|| Instance { offset: offset.as_vec3().into(), ink: ink.into() })
    };
    let slots = leaves.par_iter().flat_map_iter(|leaf| points.tree.nodes()[leaf.node].slots());
    slots.filter_map(instance).collect()
}

/// The map that leaves pixels as they are.
fn flat_map(job: &Job) -> SpriteMap {
    let [base, slope] = job.projection.depth_cue;
    SpriteMap {
        turn: columns(DMat3::IDENTITY),
        heading: [1.0, 0.0, 0.0],
        scale_px: [1.0; 2],
        target_px: job.piece.size.map(|side| side as f32),
        depth_cue: [base, slope, Projection::FAINTEST].map(|value| value as f32),
        radius_px: job.dots.radius_px as f32,
        ..SpriteMap::zeroed()
    }
}

fn full_map(job: &Job, model: u32) -> SpriteMap {
    let Projection { view, turn, heading, remoteness, .. } = job.projection;
    SpriteMap {
        turn: columns(turn),
        heading: heading.as_vec3().into(),
        remoteness: remoteness as f32,
        look_at: view.camera.look_at.map(|at| at as f32),
        scale_px: [view.scale_px() as f32, -view.scale_px() as f32],
        middle_px: (vector(view.middle()) - pixels(job.piece.origin)).as_vec2().into(),
        model,
        ..flat_map(job)
    }
}

fn columns(matrix: DMat3) -> [[f32; 4]; 3] {
    [0, 1, 2].map(|column| matrix.col(column).extend(0.0).as_vec4().into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::gpu::shader_checks::{assert_portable, assert_same_layout};

    #[test]
    fn the_sprite_shader_is_portable_and_agrees_with_its_uniform() {
        assert_same_layout!(
            SOURCE,
            SpriteMap {
                turn,
                heading,
                remoteness,
                look_at,
                scale_px,
                middle_px,
                target_px,
                depth_cue,
                radius_px,
                model
            }
        );
        assert_portable(SOURCE);
    }
}
