"""Prints swiss_roll.json: what scikit-learn makes of 500 points of its swiss roll."""

import json

import numpy as np
import sklearn
from sklearn.datasets import make_swiss_roll
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE, LocallyLinearEmbedding, trustworthiness

roll = make_swiss_roll(510, random_state=1)[0].round(5)
points, new = roll[:500], roll[500:]
lle = {}
for variant in ["standard", "modified", "hessian", "ltsa"]:
    model = LocallyLinearEmbedding(n_neighbors=12, method=variant, eigen_solver="dense").fit(points)
    lle[variant] = {
        "embedding": model.embedding_.round(8).tolist(),
        "error": model.reconstruction_error_,
        "placed": model.transform(new).round(8).tolist(),
    }
tsne = TSNE(perplexity=10, method="exact", random_state=0).fit(points[:100])
pca = PCA(2).fit(points)
figures = {
    "source": f"scikit-learn {sklearn.__version__}, by make_swiss_roll.py",
    "points": points.tolist(),
    "new": new.tolist(),
    "lle": lle,
    "tsne_of_first_100": {
        "embedding": np.float64(tsne.embedding_).round(5).tolist(),
        "kl_divergence": tsne.kl_divergence_,
    },
    "pca": {
        "components": pca.components_.tolist(),
        "explained_variance": pca.explained_variance_ratio_.tolist(),
    },
    "trustworthiness_of_first_two_columns": trustworthiness(points, points[:, :2], n_neighbors=10),
}
print(json.dumps(figures, separators=(",", ":")))
