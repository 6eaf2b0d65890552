import os

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Test processes already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
