//! The marks pass, which pairs with `shaders/marks.wgsl`.
//!
//! Marks are cut into patches, and each patch is an instance. Its fragments go through its few
//! segments, which are read from a texture, for the distance to a stroke or the area of a fill.

mod patches;

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::DVec4;

use super::{Binding, Gpu, Pipelines, Target, Variant};
use crate::Result;
use crate::geometry::View;
use crate::render::marks::{Marks, Overlay};
use crate::render::{Frame, Quality};
use crate::scene::Scene;
use patches::{Batch, Patch};

const SOURCE: &str = concat!(
    include_str!("../../../../shaders/full_screen.wgsl"),
    include_str!("../../../../shaders/marks.wgsl"),
);

/// Segments in a row of their texture, as in the shader.
const ROW_LENGTH: usize = 2048;

/// A draw ends once it has this many segments, which bounds its memory and its time.
const BATCH_SEGMENTS: usize = 1 << 18;

const OVER: wgpu::BlendState = wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING;

const ADD: wgpu::BlendState = {
    let add = wgpu::BlendComponent {
        dst_factor: wgpu::BlendFactor::One,
        ..wgpu::BlendComponent::REPLACE
    };
    wgpu::BlendState { color: add, alpha: add }
};

const PATCHES: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
    array_stride: size_of::<Patch>() as u64,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![
        0 => Float32x4, 1 => Float32x4, 2 => Uint32x2, 3 => Float32, 4 => Uint32
    ],
};

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Sheet {
    size_px: [f32; 2],
    padding: [f32; 2],
}

pub(crate) struct MarksPass {
    pipelines: Pipelines,
    /// The last picture's marks, and what they were made from.
    kept: Option<(Scene, View, Quality, Arc<Overlay>)>,
}

impl MarksPass {
    pub(crate) fn new() -> Self {
        Self {
            pipelines: Pipelines::new("marks", SOURCE, &[Binding::Uniform, Binding::Texels]),
            kept: None,
        }
    }

    /// The frame's marks. They are made once for all the pieces of a picture.
    pub(crate) fn overlay(&mut self, frame: &Frame) -> Result<Arc<Overlay>> {
        let kept = self.kept.take().filter(|(scene, view, quality, _)| {
            (view, quality, scene) == (&frame.view, &frame.quality, frame.scene)
        });
        let kept = match kept {
            Some(kept) => kept,
            None => (frame.scene.clone(), frame.view, frame.quality, Overlay::of(frame)?.into()),
        };
        Ok(self.kept.insert(kept).3.clone())
    }

    /// Lays each mark over the target.
    pub(crate) fn draw(
        &mut self,
        gpu: &Gpu,
        frame: &Frame,
        marks: &Marks,
        target: &Target,
    ) -> Result<()> {
        self.paint(gpu, frame, marks, target, OVER)
    }

    /// Adds up marks that do not overlap, and lays the sum over the target, so that no seam shows
    /// where they share a pixel.
    pub(crate) fn draw_mosaic(
        &mut self,
        gpu: &Gpu,
        frame: &Frame,
        marks: &Marks,
        target: &Target,
    ) -> Result<()> {
        if marks.is_empty() {
            return Ok(());
        }
        let sum = Target::new(gpu, "mosaic", frame.piece.size, wgpu::TextureFormat::Rgba16Float);
        sum.clear(gpu, DVec4::ZERO);
        self.paint(gpu, frame, marks, &sum, ADD)?;

        let variant =
            Variant { blend: Some(OVER), ..Variant::full_screen("lay_mosaic", target.format) };
        let (pipeline, bindings) =
            (self.pipelines.get(gpu, variant), self.bind(gpu, frame, &sum.view));
        target.draw(gpu, "mosaic", |pass| {
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.draw(0..3, 0..1);
        });
        Ok(())
    }

    fn paint(
        &mut self,
        gpu: &Gpu,
        frame: &Frame,
        marks: &Marks,
        target: &Target,
        blend: wgpu::BlendState,
    ) -> Result<()> {
        let mut batch = Batch::new(frame.piece);
        for mark in &marks.list {
            batch.add(marks, mark);
            if batch.segments.len() >= BATCH_SEGMENTS {
                // Waiting for the draw before keeps uploads from piling up.
                gpu.wait()?;
                frame.progress.step(0)?;
                self.submit(gpu, frame, &mut batch, target, blend);
            }
        }
        if !batch.patches.is_empty() {
            self.submit(gpu, frame, &mut batch, target, blend);
        }
        Ok(())
    }

    /// Draws the batch, and empties it.
    fn submit(
        &mut self,
        gpu: &Gpu,
        frame: &Frame,
        batch: &mut Batch,
        target: &Target,
        blend: wgpu::BlendState,
    ) {
        let variant = Variant {
            vertex: "place_patch",
            blend: Some(blend),
            instances: Some(PATCHES),
            ..Variant::full_screen("paint_patch", target.format)
        };
        let pipeline = self.pipelines.get(gpu, variant);
        let bindings = self.bind(gpu, frame, &upload(gpu, &mut batch.segments));
        let patches = gpu.buffer("patches", wgpu::BufferUsages::VERTEX, &batch.patches);
        target.draw(gpu, "marks", |pass| {
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.set_vertex_buffer(0, patches.slice(..));
            pass.draw(0..4, 0..batch.patches.len() as u32);
        });
        batch.patches.clear();
        batch.segments.clear();
    }

    fn bind(&mut self, gpu: &Gpu, frame: &Frame, texels: &wgpu::TextureView) -> wgpu::BindGroup {
        let sheet = Sheet { size_px: frame.piece.size.map(|side| side as f32), padding: [0.0; 2] };
        let sheet = gpu.uniform("sheet", &sheet);
        self.pipelines
            .bind(gpu, &[sheet.as_entire_binding(), wgpu::BindingResource::TextureView(texels)])
    }
}

/// The segments as a texture, which downlevel adapters can read where they lack storage buffers.
fn upload(gpu: &Gpu, segments: &mut Vec<[f32; 4]>) -> wgpu::TextureView {
    use wgpu::util::DeviceExt;
    segments.resize(segments.len().next_multiple_of(ROW_LENGTH), [0.0; 4]);
    let (width, height) = (ROW_LENGTH as u32, (segments.len() / ROW_LENGTH) as u32);
    let settings = wgpu::TextureDescriptor {
        label: Some("segments"),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba32Float,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let (order, bytes) = (Default::default(), bytemuck::cast_slice(segments));
    gpu.device
        .create_texture_with_data(&gpu.queue, &settings, order, bytes)
        .create_view(&Default::default())
}

#[cfg(test)]
mod tests {
    use super::super::readback;
    use super::super::shader_checks::{assert_portable, assert_same_layout};
    use super::*;
    use crate::geometry::{Pixel, Point};
    use crate::render::marks::TextStyle;
    use crate::render::{Piece, cpu};
    use crate::scene::Colour;

    #[test]
    fn the_shader_is_portable_and_its_structs_match() {
        assert_portable(SOURCE);
        assert_same_layout!(SOURCE, Sheet { size_px, padding });
        assert_same_layout!(
            SOURCE,
            Patch { first_corners, last_corners, segments, half_width, colour }
        );
    }

    /// Marks of every kind, some of them tangled, tiny or reaching far off the picture.
    fn medley(scene: &Scene, seed: u64) -> Marks {
        let (mut marks, mut random) = (Marks::default(), fastrand::Rng::with_seed(seed));
        for round in 0..12 {
            let colour = Colour([random.u8(..), random.u8(..), random.u8(..), random.u8(60..200)]);
            let (spread, width) = ([3.0, 60.0, 400.0, 1e7][round % 4], [0.3, 2.0, 25.0][round % 3]);
            let at = Pixel::new(300.0 * random.f64(), 300.0 * random.f64());
            let mut near = |at: f64| at + spread * (random.f64() - 0.5);
            let points = [
                at,
                Pixel::new(near(at.x), near(at.y)),
                Pixel::new(near(at.x), near(at.y)),
                Pixel::new(near(at.x), near(at.y)),
            ];
            let [from, to] = [(); 2].map(|()| Point::polar(5.0 * random.f64(), 7.0 * random.f64()));
            match random.u8(..4) {
                0 => marks.fill(&points, colour),
                1 => marks.stroke(&points, width, colour),
                2 => marks.dot(at, 2.0 * width, colour),
                _ => marks.text(
                    "Ag8π",
                    at,
                    &TextStyle {
                        size_px: 9.0 + 3.0 * width,
                        colour,
                        halo: Some(colour),
                        anchor: [0.5; 2],
                    },
                ),
            }
            marks.geodesic(&scene.view(), from, to, width, colour);
        }
        marks
    }

    #[test]
    fn every_kind_of_mark_is_drawn_as_the_reference_draws_it() {
        let (gpu, mut pass) = (Gpu::headless().unwrap(), MarksPass::new());
        let scene = Scene { size: [300; 2], ..Scene::default() };
        let piece = Piece { origin: [37, 20], size: [251, 270] };
        for seed in 0..12 {
            let (marks, mut canvas) = (medley(&scene, seed), cpu::Canvas::new(piece, DVec4::ZERO));
            cpu::marks::draw(&marks, &mut canvas);
            let target = Target::new(&gpu, "test", piece.size, readback::FORMAT);
            pass.draw(&gpu, &Frame { piece, ..Frame::new(&scene, &()) }, &marks, &target).unwrap();
            let worst =
                readback::with_texels(&gpu, &target, |texels: &[[half::f16; 4]], stride| {
                    let drawn = texels.chunks(stride).flat_map(|row| &row[..251]);
                    let pairs =
                        drawn.map(|texel| DVec4::from(texel.map(f64::from))).zip(&canvas.pixels);
                    pairs
                        .map(|(drawn, expected)| (drawn - *expected).abs().max_element())
                        .fold(0.0, f64::max)
                });
            assert!(canvas.pixels.iter().any(|pixel| pixel.w > 0.2));
            assert!(*worst.as_ref().unwrap() < 0.005, "seed {seed}: {worst:?}");
        }
    }
}
