//! The scene as a texture: a draft while it changes, refined once it rests, and then left alone.

use std::time::{Duration, Instant};

use super::status::Status;
use crate::Result;
use crate::render::{Backend, Gpu, GpuRenderer, Quality, Renderer};
use crate::scene::{Samples, Scene};

/// How long a scene must stay the same to be at rest.
const REST: Duration = Duration::from_millis(120);

/// The window cannot answer while it refines, so larger grids are left to exports.
const MAX_GRID: u32 = 8;

pub(super) struct Picture {
    gpu: Gpu,
    pub(super) backend: Backend,
    renderer: Renderer,
    /// What the renderer blends into, in linear light.
    drawn: wgpu::Texture,
    /// The same bytes, for egui, which must not have them decoded. Not every adapter can view one
    /// texture in two formats.
    shown: wgpu::Texture,
    pub(super) id: egui::TextureId,
    /// The scene in the textures, and when its draft was drawn, unless it has been refined since.
    last: Option<(Scene, Option<Instant>)>,
}

impl Picture {
    pub(super) fn new(gpu: &Gpu, backend: Backend, painter: &mut egui_wgpu::Renderer) -> Self {
        let [drawn, shown] = textures(gpu, [1, 1]);
        let renderer =
            Renderer { gpu: (backend != Backend::Cpu).then(|| GpuRenderer::on(gpu.clone())) };
        let view = shown.create_view(&Default::default());
        let id = painter.register_native_texture(&gpu.device, &view, wgpu::FilterMode::Nearest);
        Self { gpu: gpu.clone(), backend, renderer, drawn, shown, id, last: None }
    }

    pub(super) fn max_side(&self) -> u32 {
        self.gpu.max_texture_side()
    }

    /// Brings the texture up to date, and returns how soon it wants to be asked again.
    pub(super) fn show(
        &mut self,
        mut scene: Scene,
        painter: &mut egui_wgpu::Renderer,
        status: &Status,
    ) -> Duration {
        if let Samples::Grid(side) = &mut scene.samples {
            *side = MAX_GRID.min(*side);
        }
        let quality = match &self.last {
            Some((last, None)) if *last == scene => return Duration::MAX,
            Some((last, Some(drafted))) if *last == scene => {
                match REST.checked_sub(drafted.elapsed()) {
                    Some(wait) => return wait,
                    None => Quality::Final,
                }
            }
            _ => Quality::Draft,
        };
        if scene.size != [self.shown.width(), self.shown.height()] {
            [self.drawn, self.shown] = textures(&self.gpu, scene.size);
            let (view, nearest) =
                (self.shown.create_view(&Default::default()), wgpu::FilterMode::Nearest);
            painter.update_egui_texture_from_wgpu_texture(
                &self.gpu.device,
                &view,
                nearest,
                self.id,
            );
        }
        if let Err(error) = self.draw(&scene, quality, status) {
            status.fail(&error);
        }
        self.last = Some((scene, (quality == Quality::Draft).then(Instant::now)));
        if quality == Quality::Draft { REST } else { Duration::ZERO }
    }

    fn draw(&mut self, scene: &Scene, quality: Quality, status: &Status) -> Result<()> {
        let (to, size) = (self.shown.as_image_copy(), self.shown.size());
        if let Some(renderer) = &mut self.renderer.gpu {
            renderer.draw(scene, quality, &self.drawn, status)?;
            self.gpu.submit("picture", |encoder| {
                encoder.copy_texture_to_texture(self.drawn.as_image_copy(), to, size)
            });
            return Ok(());
        }
        let samples = if quality == Quality::Draft { Samples::Grid(1) } else { scene.samples };
        let raster = self.renderer.render(&Scene { samples, ..scene.clone() }, status)?;
        let image = super::widgets::thumbnail(&raster, u32::MAX);

        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(4 * size.width),
            ..Default::default()
        };
        self.gpu.queue.write_texture(to, image.as_raw(), layout, size);
        Ok(())
    }
}

fn textures(gpu: &Gpu, size: [u32; 2]) -> [wgpu::Texture; 2] {
    use wgpu::TextureFormat::{Rgba8Unorm, Rgba8UnormSrgb};
    [Rgba8UnormSrgb, Rgba8Unorm].map(|format| gpu.texture("picture", size, format, 1))
}
