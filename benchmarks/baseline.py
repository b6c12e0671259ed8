"""The script that an engineer would write. With --floor, it reads the fields and does nothing."""

import json
import sys

import h5py
import numpy as np

MODULUS, REFERENCE_VOLUME = 22.37, 1.25e-4


def volumes(file: h5py.File) -> np.ndarray:
    (mesh,) = file["ENS_MAA/BLOCK"].values()
    nodes = mesh["NOE/COO"][()].reshape(3, -1).T[mesh["MAI/HE8/NOD"][()].reshape(8, -1).T - 1]
    corners, points = (file["GAUSS/FPG8"][name][()].reshape(3, 8).T for name in ("COO", "GAU"))
    factors = 1 + points[:, None] * corners
    gradients = corners * factors.prod(axis=2, keepdims=True) / factors / 8
    return np.abs(np.linalg.det(nodes.transpose(0, 2, 1)[:, None] @ gradients)).ravel()


def main(path: str, floor: bool) -> None:
    with h5py.File(path) as file:
        volume = np.zeros(0) if floor else volumes(file)
        envelope, stresses = np.zeros_like(volume), []
        for step in sorted(file["CHA/RESU____SIEF_ELGA"]):
            stress, variables = (
                file[f"CHA/RESU____{name}/{step}/MAI.HE8/MED_NO_PROFILE_INTERNAL/CO"][()]
                for name in ("SIEF_ELGA", "VARI_ELGA")
            )
            if floor:
                continue
            tensors = stress.reshape(6, -1).T[:, [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]
            principal = np.linalg.eigvalsh(tensors)[:, -1]
            envelope = np.maximum(envelope, principal * (variables.reshape(2, -1)[1] >= 1))
            stresses.append(
                ((envelope**MODULUS * volume).sum() / REFERENCE_VOLUME) ** (1 / MODULUS)
            )
    print(json.dumps(stresses))


if __name__ == "__main__":
    main(sys.argv[1], "--floor" in sys.argv)
