"""The build backend (PEP 517). It needs no other package, so pip builds the wheel without fetching a build tool."""

from __future__ import annotations

import base64
import hashlib
import os
import platform
import re
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[3]
_VERSION = re.findall("<Version>(.*)</Version>", (_ROOT / "src/Directory.Build.props").read_text(encoding="utf-8"))[0]
_NAME = f"nft-{_VERSION}"

_SOURCES = (".editorconfig", "Directory.Build.props", "Directory.Packages.props", "README.md", "global.json", "pyproject.toml", "bindings", "configs", "src")
_BUILD_OUTPUT = re.compile(r"/(bin|obj|__pycache__|libnft[^/]*|gateway\.mex\w*)$")

_METADATA = f"""\
Metadata-Version: 2.1
Name: nft
Version: {_VERSION}
Summary: Nonlinear Fourier transforms and optical fiber links
Requires-Python: >=3.10
Requires-Dist: numpy>=1.24
Classifier: Typing :: Typed
Description-Content-Type: text/markdown

{(_ROOT / "docs/python.md").read_text(encoding="utf-8")}"""


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: dict[str, str] | None = None) -> str:
    """Lets pip resolve the requirements before the long build."""
    folder = Path(metadata_directory, f"{_NAME}.dist-info")
    folder.mkdir(exist_ok=True)
    (folder / "METADATA").write_text(_METADATA, encoding="utf-8")
    return folder.name


def build_wheel(wheel_directory: str, config_settings: dict[str, str] | None = None, metadata_directory: str | None = None) -> str:
    """Compiles the native library and packs it with the package."""
    package = _ROOT / "bindings/python"
    files = {str(path.relative_to(package)): path.read_bytes() for path in sorted((package / "nft").iterdir()) if path.suffix in (".py", ".typed")}
    files["nft/_version.py"] = f'__version__ = "{_VERSION}"\n'.encode()
    with tempfile.TemporaryDirectory() as native:
        if subprocess.run(["sh", _ROOT / "src/Nft.Native/build", native], check=False).returncode != 0:
            sys.exit("The native library could not be built: see above.")
        files |= {f"nft/native/{path.name}": path.read_bytes() for path in sorted(Path(native).iterdir())}

    tag = f"py3-none-{_platform_tag()}"
    files[f"{_NAME}.dist-info/METADATA"] = _METADATA.encode()
    files[f"{_NAME}.dist-info/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: nft_build\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = f"{_NAME}.dist-info/RECORD"
    files[record] = "".join([*(f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in files.items()), f"{record},,\n"]).encode()

    target = Path(wheel_directory, f"{_NAME}-{tag}.whl")
    partial = target.with_suffix(".partial")
    with zipfile.ZipFile(partial, "w") as wheel:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    os.replace(partial, target)
    return target.name


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    """Packs the sources that a wheel is built from."""
    target = Path(sdist_directory, f"{_NAME}.tar.gz")
    with tempfile.TemporaryDirectory() as folder, tarfile.open(target, "w:gz") as archive:
        Path(folder, "PKG-INFO").write_text(_METADATA, encoding="utf-8")
        archive.add(Path(folder, "PKG-INFO"), f"{_NAME}/PKG-INFO")
        for source in (*_SOURCES, "docs/python.md"):
            archive.add(_ROOT / source, f"{_NAME}/{source}", filter=lambda entry: None if _BUILD_OUTPUT.search(entry.name) else entry)
    return target.name


def _platform_tag() -> str:
    """The library may need a system as new as the one that built it. The tag makes pip refuse an older one."""
    if sys.platform == "darwin":
        return f"macosx_{platform.mac_ver()[0].split('.')[0]}_0_{platform.machine()}"
    libc, version = platform.libc_ver()
    return f"manylinux_{'_'.join(version.split('.')[:2])}_{platform.machine()}" if libc == "glibc" else f"linux_{platform.machine()}"


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
