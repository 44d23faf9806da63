"""Runs beside moderngl: draws samples through the GLSL in each job file, with no window."""

import json
import sys
from pathlib import Path

import moderngl
import numpy as np

VERTEX = """#version 400 core
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }"""
FRAGMENT = """#version 400 core
%s
uniform sampler2D image;
out vec4 colour;
void main() { colour = OCIOMain(texelFetch(image, ivec2(gl_FragCoord.xy), 0)); }"""

gl = moderngl.create_context(standalone=True, backend="egl", require=400)
print(gl.info["GL_RENDERER"])
for path in sorted(Path(sys.argv[1]).glob("*.json")):
    job, arrays = json.loads(path.read_text("utf-8")), np.load(path.with_suffix(".npz"))
    program = gl.program(vertex_shader=VERTEX, fragment_shader=FRAGMENT % job["shader"])
    textures = []
    for unit, (name, is_linear) in enumerate({"image": False, **job["samplers"]}.items()):
        values = arrays[name]  # float16 or float32, shaped (rows..., channels)
        make = gl.texture3d if values.ndim == 4 else gl.texture
        texture = make(values.shape[-2::-1], values.shape[-1], values.tobytes(), dtype=f"f{values.itemsize}")
        texture.filter = (moderngl.LINEAR if is_linear else moderngl.NEAREST,) * 2
        texture.repeat_x = texture.repeat_y = texture.repeat_z = False
        texture.use(unit)
        program[name] = unit
        textures.append(texture)
    target = gl.simple_framebuffer(textures[0].size, components=4, dtype="f4")
    target.use()
    gl.vertex_array(program, []).render(vertices=3)
    np.save(path.with_suffix(".npy"), np.frombuffer(target.read(dtype="f4"), np.float32).reshape(-1, 3))
    for texture in textures:
        texture.release()
