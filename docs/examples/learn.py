import numpy

import pyicd

exactly_one = pyicd.from_clauses([[1, 2, 3], [-1, -2], [-1, -3], [-2, -3]])
p = numpy.array([[0.5, 0.5, 0.5], [0.9, 0.1, 0.0]])  # a model's outputs for two examples
batch = exactly_one.count_batch(numpy.stack([p, 1 - p], axis=2), gradients=True, log=True)
by_weight = numpy.asarray(batch.gradients)
print("loss", -numpy.asarray(batch.counts).round(3))
print("its gradient by p", (by_weight[..., 1] - by_weight[..., 0]).round(3).tolist())
