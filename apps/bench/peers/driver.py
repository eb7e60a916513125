"""Times the Python expression on standard input. The arguments are those of driver.R."""

import statistics
import sys
import time

library, data_file = sys.argv[1:3]
rows, columns, runs, long_run = map(int, sys.argv[3:7])
try:
    import numpy

    module = __import__(library)
except ImportError:
    sys.exit(3)

data = numpy.ascontiguousarray(numpy.fromfile(data_file).reshape(columns, rows).T)
scope = {module.__name__: module, "numpy": numpy, "x": data, "n": rows}
peer_call = compile(sys.stdin.read(), "<call>", "eval")

seconds = []
while len(seconds) < runs and all(taken <= long_run for taken in seconds):
    started = time.process_time()
    change_points = eval(peer_call, scope)
    seconds.append(time.process_time() - started)
version = getattr(module, "__version__", "-")
print("RESULT", version, statistics.median(seconds), *change_points)
