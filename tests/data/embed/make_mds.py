"""Writes mds.json: scikit-learn's scalings of the first 30 digits. Run it from this folder."""

import json
from pathlib import Path

import numpy as np
import sklearn
from sklearn.manifold import ClassicalMDS, smacof
from sklearn.metrics import euclidean_distances

features = np.loadtxt("../../../examples/data/digits.csv", delimiter=",", skiprows=1)[:30, :64]
start = np.random.default_rng(0).uniform(size=(30, 2)).round(3)
cases = {
    "source": f"scikit-learn {sklearn.__version__}, by make_mds.py",
    "start": start.tolist(),
    "classical": ClassicalMDS(3).fit_transform(features).round(9).tolist(),
}
for name, metric in [("metric", True), ("non-metric", False)]:
    points, stress, iterations = smacof(
        euclidean_distances(features), metric=metric, init=start, n_init=1, return_n_iter=True
    )
    cases[name] = {"points": points.round(9).tolist(), "stress": stress, "iterations": iterations}
Path("mds.json").write_text(json.dumps(cases) + "\n")
