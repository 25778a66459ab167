import os

# The tests run in several processes, and more threads in each would only contend.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
