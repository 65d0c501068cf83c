# The module is written when the wheel is built.
__version__: str
