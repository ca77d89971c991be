"""cffi's hook into the build, which pyproject.toml cannot express."""

from setuptools import setup

setup(cffi_modules=["csrc/build_binding.py:builder"])
