//! A texture that passes draw to.

use glam::DVec4;

use super::Gpu;

/// One piece of a picture, in premultiplied linear light. Its pixel (0, 0) is the piece's origin.
pub(crate) struct Target {
    pub(crate) view: wgpu::TextureView,
    pub(crate) format: wgpu::TextureFormat,
}

impl Target {
    pub(crate) fn new(gpu: &Gpu, label: &str, size: [u32; 2], format: wgpu::TextureFormat) -> Self {
        Self::of(&gpu.texture(label, size, format, 1))
    }

    pub(crate) fn of(texture: &wgpu::Texture) -> Self {
        Self::level(texture, 0)
    }

    /// One mip level of a texture.
    pub(crate) fn level(texture: &wgpu::Texture, base_mip_level: u32) -> Self {
        let view = texture.create_view(&wgpu::TextureViewDescriptor {
            label: Some("target"),
            base_mip_level,
            mip_level_count: Some(1),
            ..Default::default()
        });
        Self { view, format: texture.format() }
    }

    /// Records one render pass that keeps the target's contents, and submits it.
    pub(crate) fn draw(&self, gpu: &Gpu, label: &str, record: impl FnOnce(&mut wgpu::RenderPass)) {
        gpu.submit(label, |encoder| record(&mut self.begin(encoder, label, wgpu::LoadOp::Load)));
    }

    pub(crate) fn clear(&self, gpu: &Gpu, DVec4 { x: r, y: g, z: b, w: a }: DVec4) {
        let load = wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a });
        gpu.submit("clear", |encoder| drop(self.begin(encoder, "clear", load)));
    }

    pub(crate) fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        label: &str,
        load: wgpu::LoadOp<wgpu::Color>,
    ) -> wgpu::RenderPass<'a> {
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.view,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        })
    }
}
