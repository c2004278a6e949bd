"""Makes resources/examples/clothes-predictions.csv, as a user's own script would.

Usage: python3 scripts/make-example-predictions.py FASHION_MNIST_FOLDER
"""
import gzip
import sys

import numpy as np
from sklearn.linear_model import LogisticRegression

CLASSES = ["T-shirt", "Trousers", "Pullover", "Dress", "Coat", "Sandal", "Shirt", "Sneaker", "Bag", "Ankle boot"]
LEARNED_FROM = 3000


def read_idx(path, header):
    return np.frombuffer(gzip.open(path).read(), np.uint8, offset=header)


images = read_idx(f"{sys.argv[1]}/train-images-idx3-ubyte.gz", 16).reshape(-1, 784)[:LEARNED_FROM] / 255
labels = read_idx(f"{sys.argv[1]}/train-labels-idx1-ubyte.gz", 8)[:LEARNED_FROM]
model = LogisticRegression(C=0.1, max_iter=300).fit(images, labels)
example = read_idx("resources/examples/clothes.idx.gz", 16).reshape(-1, 784) / 255
with open("resources/examples/clothes-predictions.csv", "w") as out:
    print("path", *(f"p_{name}" for name in CLASSES), sep=",", file=out)
    for page, row in enumerate(model.predict_proba(example)):
        print(f"clothes.idx.gz#{page}", *(f"{share:.3g}" for share in row.round(5)), sep=",", file=out)
