"""Runs inside Blender: renders two textures as lights, and saves the frame through each view of job.json."""

import json
import sys
from pathlib import Path

import bpy

folder = Path(sys.argv[-1])
job = json.loads((folder / "job.json").read_text("utf-8"))
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene


def add_light(name, x, strength):
    """A unit square that emits the image."""
    bpy.ops.mesh.primitive_plane_add(size=1, location=(x, 0, 0))
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    bpy.context.object.data.materials.append(material)
    nodes, links = material.node_tree.nodes, material.node_tree.links
    texture, emission = nodes.new("ShaderNodeTexImage"), nodes.new("ShaderNodeEmission")
    texture.image, texture.interpolation = bpy.data.images.load(str(folder / name)), "Closest"
    emission.inputs["Strength"].default_value = strength
    links.new(texture.outputs["Color"], emission.inputs["Color"])
    links.new(emission.outputs[0], nodes["Material Output"].inputs["Surface"])
    return texture.image


colour = add_light("colour.png", -0.5, 1)
data = add_light("map.png", 0.5, job["strength"])
data.colorspace_settings.is_data = True  # as importers and Node Wrangler do; this goes through the data role

bpy.ops.object.camera_add(location=(0, 0, 2))
scene.camera = bpy.context.object
scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 2
scene.render.engine = "CYCLES"
scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.filter_width = 1, False, 0.01
scene.render.resolution_x, scene.render.resolution_y = 2 * colour.size[0], colour.size[1]
scene.render.resolution_percentage, scene.render.dither_intensity = 100, 0
bpy.ops.wm.save_as_mainfile(filepath=str(folder / "scene.blend"))
if job["scene"]:
    bpy.ops.wm.open_mainfile(filepath=str(Path(job["scene"], "scene.blend")))
    scene, colour, data = bpy.context.scene, bpy.data.images["colour.png"], bpy.data.images["map.png"]
facts = {
    "version": bpy.app.version_string,
    "colour": colour.colorspace_settings.name,
    "data": data.colorspace_settings.name,
    "display": scene.display_settings.display_device,
    "view": scene.view_settings.view_transform,
}
bpy.ops.render.render()

settings = scene.render.image_settings
settings.file_format, settings.color_mode, settings.color_depth = "OPEN_EXR", "RGB", "32"
bpy.data.images["Render Result"].save_render(str(folder / "linear.exr"))
settings.file_format, settings.color_mode, settings.color_depth = "PNG", "RGB", "16"
for index, (display, view) in enumerate(job["views"]):
    scene.display_settings.display_device = display
    scene.view_settings.view_transform = view
    bpy.data.images["Render Result"].save_render(str(folder / f"{index}.png"))
(folder / "facts.json").write_text(json.dumps(facts), "utf-8")
