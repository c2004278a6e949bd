"""Times the peers for bench/speed.ts, and prints seconds.

peers.py iteration BASELINE.py STACK.npy ITERATIONS   one ECM iteration of the NumPy baseline's fit()
peers.py automatic BASELINE.py FOLDER                 the few_labels.py beside it, on ten labels a class
peers.py decode FOLDER                                a Pillow loop that only decodes and resizes
peers.py draft FOLDER                                 the same for large JPEGs, which it decodes at a reduced size
peers.py network NAME SIDE COUNT                      processor time of a network in PyTorch, in float on one thread
"""
import importlib.util
import pathlib
import sys
import time


def seconds(work, clock=time.perf_counter):
    began = clock()
    work()
    return clock() - began


def iteration(baseline, stack, iterations):
    import numpy as np

    sys.path.insert(0, str(pathlib.Path(baseline).parent))
    spec = importlib.util.spec_from_file_location("baseline", baseline)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    matrices = np.load(stack)
    halves = np.eye(2)[(np.arange(len(matrices)) >= len(matrices) / 2).astype(int)]
    count = int(iterations)

    def fit():
        module.fit(matrices, halves, "skew-t", tol=0, max_iter=count)

    # It has one thread, so processor time is its time on a quiet machine.
    return min(seconds(fit, time.process_time) for _ in range(5)) / count


def each_image(folder, work):
    from PIL import Image

    files = [path for path in pathlib.Path(folder).rglob("*") if path.is_file()]

    def loop():
        for path in files:
            work(Image.open(path), Image.LANCZOS)

    return seconds(loop)


def decode(folder):
    return each_image(folder, lambda image, kernel: image.convert("L").resize((10, 10), kernel))


def draft(folder):
    def shrink(image, kernel):
        image.draft("RGB", (128, 128))
        image.thumbnail((128, 128), kernel)

    return each_image(folder, shrink)


def automatic(baseline, folder):
    import numpy as np
    from PIL import Image

    sys.path.insert(0, str(pathlib.Path(baseline).parent))
    import few_labels

    classes = [sorted(each.iterdir()) for each in sorted(pathlib.Path(folder).iterdir())]
    images = np.stack([np.asarray(Image.open(path)) for files in classes for path in files])
    labels = np.array([kind if nth < 10 else -1 for kind, files in enumerate(classes) for nth in range(len(files))])

    def classify():
        views = few_labels.descriptors(images)
        few_labels.classify(views[few_labels.choose(views, labels)], labels)

    return seconds(classify)


def network(name, side, count):
    import torch
    from transformers import Dinov2Config, Dinov2Model, SiglipVisionConfig, SiglipVisionModel

    torch.set_num_threads(1)
    # The time does not depend on the weights, so they are left random.
    model = {
        "dinov2-small": lambda: Dinov2Model(Dinov2Config(hidden_size=384, num_attention_heads=6, image_size=518)),
        "siglip-base": lambda: SiglipVisionModel(SiglipVisionConfig()),
    }[name]().eval()
    images = torch.randn(int(count), 1, 3, int(side), int(side))
    with torch.inference_mode():
        model(images[0])
        began = time.process_time()
        for image in images:
            model(image)
        return time.process_time() - began


print({"iteration": iteration, "network": network, "automatic": automatic, "decode": decode, "draft": draft}[sys.argv[1]](*sys.argv[2:]))
