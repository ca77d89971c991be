"""cffi's hook into the build, which pyproject.toml cannot express."""

from setuptools import setup

setup(cffi_modules=["beatsync_pi/_engine/core/build_native.py:builder"])
