//! A shader with its bindings, and the render pipelines made from it as they are needed.

use std::collections::HashMap;

use super::Gpu;

/// What a shader has at one binding of group 0.
#[derive(Clone, Copy)]
pub(crate) enum Binding {
    Uniform,
    /// A float texture that is sampled.
    Texture,
    /// A float texture that is only loaded from, so it may have 32-bit channels.
    Texels,
    /// A texture of unsigned integers.
    Bits,
    Sampler,
}

/// All that tells one pipeline of a shader from another. Each draws triangle strips.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub(crate) vertex: &'static str,
    pub(crate) fragment: &'static str,
    /// Values for the shader's `override` constants.
    pub(crate) constants: Vec<(&'static str, u32)>,
    pub(crate) format: wgpu::TextureFormat,
    pub(crate) blend: Option<wgpu::BlendState>,
    pub(crate) instances: Option<wgpu::VertexBufferLayout<'static>>,
}

impl Variant {
    /// Replaces every pixel with `fragment`'s colour. Draw three vertices of `full_screen.wgsl`.
    pub(crate) fn full_screen(fragment: &'static str, format: wgpu::TextureFormat) -> Self {
        let constants = Vec::new();
        Self { vertex: "full_screen", fragment, constants, format, blend: None, instances: None }
    }
}

/// Nothing is compiled until it is first drawn with, so an unused pass costs nothing.
pub(crate) struct Pipelines {
    label: &'static str,
    source: &'static str,
    bindings: &'static [Binding],
    loaded: Option<(wgpu::ShaderModule, wgpu::BindGroupLayout)>,
    made: HashMap<Variant, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub(crate) fn new(
        label: &'static str,
        source: &'static str,
        bindings: &'static [Binding],
    ) -> Self {
        Self { label, source, bindings, loaded: None, made: HashMap::new() }
    }

    /// The pipeline for `variant`.
    pub(crate) fn get(&mut self, gpu: &Gpu, variant: Variant) -> wgpu::RenderPipeline {
        let (label, (module, layout)) = (self.label, self.load(gpu).clone());
        let make = |variant: &Variant| pipeline(gpu, label, &module, &layout, variant);
        self.made.entry(variant).or_insert_with_key(make).clone()
    }

    /// Group 0, with one resource for each binding in order.
    pub(crate) fn bind(
        &mut self,
        gpu: &Gpu,
        resources: &[wgpu::BindingResource],
    ) -> wgpu::BindGroup {
        let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = (0..).zip(resources.iter().cloned()).map(entry).collect();
        let (label, (_, layout)) = (Some(self.label), self.load(gpu));
        gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label,
            layout,
            entries: &entries,
        })
    }

    fn load(&mut self, gpu: &Gpu) -> &(wgpu::ShaderModule, wgpu::BindGroupLayout) {
        self.loaded.get_or_insert_with(|| {
            let (label, source) = (Some(self.label), wgpu::ShaderSource::Wgsl(self.source.into()));
            let entries: Vec<_> = (0..).zip(self.bindings).map(layout_entry).collect();
            let layout = wgpu::BindGroupLayoutDescriptor { label, entries: &entries };
            (
                gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
                gpu.device.create_bind_group_layout(&layout),
            )
        })
    }
}

fn layout_entry((binding, kind): (u32, &Binding)) -> wgpu::BindGroupLayoutEntry {
    let buffer =
        |ty| wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    let texture = |sample_type| wgpu::BindingType::Texture {
        sample_type,
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    };
    let ty = match kind {
        Binding::Uniform => buffer(wgpu::BufferBindingType::Uniform),
        Binding::Texture => texture(wgpu::TextureSampleType::Float { filterable: true }),
        Binding::Texels => texture(wgpu::TextureSampleType::Float { filterable: false }),
        Binding::Bits => texture(wgpu::TextureSampleType::Uint),
        Binding::Sampler => wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
    };
    let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
    wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None }
}

fn pipeline(
    gpu: &Gpu,
    label: &str,
    module: &wgpu::ShaderModule,
    bindings: &wgpu::BindGroupLayout,
    variant: &Variant,
) -> wgpu::RenderPipeline {
    let constants: Vec<_> =
        variant.constants.iter().map(|&(name, value)| (name, f64::from(value))).collect();
    let options = wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
    let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: Some(label),
        bind_group_layouts: &[Some(bindings)],
        ..Default::default()
    });
    let buffers: Vec<_> = variant.instances.iter().cloned().map(Some).collect();
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(label),
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(variant.vertex),
            compilation_options: options.clone(),
            buffers: &buffers,
        },
        primitive: wgpu::PrimitiveState {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Default::default()
        },
        depth_stencil: None,
        multisample: wgpu::MultisampleState::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(variant.fragment),
            compilation_options: options,
            targets: &[Some(wgpu::ColorTargetState {
                format: variant.format,
                blend: variant.blend,
                write_mask: wgpu::ColorWrites::ALL,
            })],
        }),
        multiview_mask: None,
        cache: None,
    })
}
