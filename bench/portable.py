"""Runs an exported ONNX file as its user would, with nothing of Skewmix's: python portable.py MODEL LIST [NETWORK...]

LIST has an image's path on each line. Each NETWORK is a bare network, which is timed by turns with the model.
It needs onnx, onnxruntime, Pillow and NumPy, and prints JSON.
"""
import json
import os
import sys
import time

os.environ["ORT_DISABLE_TELEMETRY"] = "1"

import numpy as np
import onnx
import onnxruntime
from PIL import Image

TIMED_IMAGES = 20


def domains_in(graph):
    for node in graph.node:
        yield node.domain
        for attribute in node.attribute:
            yield from domains_in(attribute.g)


def open_session(file):
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    return onnxruntime.InferenceSession(file, options)


def timed(session, feeds):
    began = time.thread_time()
    values = session.run(None, feeds)
    return dict(zip((output.name for output in session.get_outputs()), values)), time.thread_time() - began


model_file, list_file, *network_files = sys.argv[1:]
onnx.checker.check_model(model_file, full_check=True)
assert set(domains_in(onnx.load(model_file).graph)) == {""}, "an operator is not a standard one"

session = open_session(model_file)
metadata = session.get_modelmeta().custom_metadata_map
suffixes = [f":{question}" for question in json.loads(metadata.get("questions", "[]"))] or [""]
networks = [open_session(file) for file in network_files]
random = np.random.default_rng(1)

answers, seconds, bare_seconds = [], [], []
with open(list_file, encoding="utf-8") as paths:
    for path in paths.read().splitlines():
        pixels = np.asarray(Image.open(path).convert("RGB"))
        outputs, spent = timed(session, {"image": pixels[None]})
        answers.append([json.loads(metadata["classes" + each])[outputs["predicted" + each][0]] for each in suffixes])
        if len(seconds) < TIMED_IMAGES:
            seconds.append(spent)
            inputs = [random.normal(size=each.get_inputs()[0].shape).astype("float32") for each in networks]
            bare_seconds.append(sum(timed(each, {"patches": given})[1] for each, given in zip(networks, inputs)))

ratio = np.median(np.divide(seconds, bare_seconds)) if networks else None
print(json.dumps({"answers": answers, "milliseconds": 1000 * np.median(seconds), "ratio": ratio}))
