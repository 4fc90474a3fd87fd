"""Makes other programs load our library, without installing it."""

import json
from pathlib import Path


def variables(library: Path, folder: Path) -> dict[str, str]:
    """Lay out names in `folder`, and give the variables under which EGL, GLX and OSMesa all reach `library`."""
    library = library.resolve()
    vendor = folder / "vendor.json"
    vendor.write_text(json.dumps({"file_format_version": "1.0.0", "ICD": {"library_path": str(library)}}))
    for name in ("libGLX_quadrille.so.0", "libOSMesa.so", "libOSMesa.so.8"):
        (folder / name).symlink_to(library)
    return {
        "__EGL_VENDOR_LIBRARY_FILENAMES": str(vendor),
        "__GLX_VENDOR_LIBRARY_NAME": "quadrille",
        "LD_LIBRARY_PATH": str(folder),
    }
