"""Needs vtk>=9.4 pillow numpy, from pip.

Uses desktop OpenGL 3.2+ core, GLSL 150, multisample textures, wide lines, buffer textures, timer queries; EGL
device platform (or GLX or OSMesa, by VTK_DEFAULT_OPENGL_WINDOW).
"""

import os
import re
import statistics
import sys
import time

os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow")
import numpy as np
import vtkmodules.vtkRenderingFreeType
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (importing it registers the OpenGL classes)
from PIL import Image
from vtkmodules import vtkRenderingCore as core
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkPolyDataNormals, vtkTriangleFilter
from vtkmodules.vtkFiltersGeneral import vtkWarpScalar
from vtkmodules.vtkFiltersGeometry import vtkImageDataGeometryFilter
from vtkmodules.vtkFiltersModeling import vtkOutlineFilter
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor

WIDTH, HEIGHT, N = 1024, 768, 501  # 500,000 triangles
y, x = np.mgrid[-1 : 1 : N * 1j, -1 : 1 : N * 1j]
height = 0.25 * np.cos(11 * np.hypot(x, y)) * np.exp(-x * x - y * y) + 0.04 * np.sin(17 * x) * np.sin(13 * y)
grid = vtkImageData()
grid.SetDimensions(N, N, 1)
grid.SetSpacing(2 / N, 2 / N, 1)
grid.GetPointData().SetScalars(numpy_to_vtk(height.astype(np.float32).ravel(), deep=True))
surface = grid
for step in vtkImageDataGeometryFilter(), vtkTriangleFilter(), vtkWarpScalar(), vtkPolyDataNormals():
    step.SetInputData(surface)
    step.Update()
    surface = step.GetOutput()
outline = vtkOutlineFilter()
outline.SetInputData(surface)
outline.Update()
renderer = core.vtkRenderer()
for data in outline.GetOutput(), surface:
    mapper, actor = core.vtkPolyDataMapper(), core.vtkActor()
    mapper.SetInputData(data)
    mapper.SetScalarRange(-0.25, 0.25)
    mapper.InterpolateScalarsBeforeMappingOn()
    actor.SetMapper(mapper)
    actor.GetProperty().SetSpecular(0.3)
    actor.GetProperty().SetSpecularPower(30)
    actor.GetProperty().SetLineWidth(2)
    renderer.AddActor(actor)
bar = vtkScalarBarActor()
bar.SetLookupTable(mapper.GetLookupTable())
bar.SetWidth(0.08)
renderer.AddViewProp(bar)
renderer.SetBackground(0.1, 0.12, 0.18)
window = core.vtkRenderWindow()
window.SetOffScreenRendering(1)
window.SetSize(WIDTH, HEIGHT)
window.AddRenderer(renderer)
camera = renderer.GetActiveCamera()
camera.SetPosition(1, -1.5, 1.2)
camera.SetViewUp(0, 0, 1)
renderer.ResetCamera()
camera.Zoom(1.3)
pixels, times = vtkUnsignedCharArray(), []
for _ in range(24):
    camera.Azimuth(2)
    renderer.ResetCameraClippingRange()
    start = time.perf_counter()
    window.Render()
    window.GetPixelData(0, 0, WIDTH - 1, HEIGHT - 1, 1, pixels, 0)
    times.append(time.perf_counter() - start)
name = re.findall(r"OpenGL renderer string:\s*(.*)", window.ReportCapabilities())[0]
Image.fromarray(vtk_to_numpy(pixels).reshape(HEIGHT, WIDTH, 3)[::-1]).save(sys.argv[1])
print(f"renderer={name} ms_per_frame={1000 * statistics.median(times):.2f}")
