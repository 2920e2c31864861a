"""The gear models in plain Python, stated apart from the templates. Arguments may be arrays."""

import numpy as np

MODULES = np.array(
    [1, 1.125, 1.25, 1.375, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9, 10, 11, 12]
)
_ZV = [17, 18, 20, 22, 25, 28, 30, 35, 40, 50, 60, 80, 100, 150, 200]
_YFA = np.array([2.97, 2.91, 2.80, 2.72, 2.62, 2.55, 2.52, 2.45, 2.40, 2.32, 2.28, 2.22, 2.18, 2.14, 2.12])
_YSA = np.array([1.52, 1.53, 1.55, 1.57, 1.59, 1.61, 1.625, 1.65, 1.67, 1.70, 1.73, 1.77, 1.79, 1.83, 1.865])


def stage(z1, z2, module, degrees, width, torque, speed, ka, k=None):
    """Centre distance, overlap, contact stress and both bending stresses, by DIN 3990-11 at grade 8."""
    beta, u = np.radians(degrees), z2 / z1
    d1 = module * z1 / np.cos(beta)
    force, v = 2000 * torque / d1, np.pi * d1 * speed / 60000
    alpha_t = np.arctan(np.tan(np.radians(20)) / np.cos(beta))
    beta_b = np.arctan(np.tan(beta) * np.cos(alpha_t))
    eps_a, eps_b = (1.88 - 3.2 * (1 / z1 + 1 / z2)) * np.cos(beta), width * np.sin(beta) / (np.pi * module)
    kv = 1 + (34.8 / np.maximum(ka * force / width, 100) + 0.0087) * z1 * v / 100 * np.sqrt(u**2 / (1 + u**2))
    load = ka * (k or kv * (1.15 + 0.18 * (width / d1) ** 2 + 0.00031 * width) * 1.2) * force / width
    zh = np.sqrt(2 * np.cos(beta_b) / (np.sin(alpha_t) * np.cos(alpha_t)))
    contact = 189.8 * zh * np.sqrt(np.cos(beta) / eps_a * load / d1 * (u + 1) / u)
    root = load / module * (0.25 + 0.75 * np.cos(beta_b) ** 2 / eps_a) * (1 - np.minimum(eps_b, 1) * degrees / 120)
    bending = [root * np.interp(z / np.cos(beta) ** 3, _ZV, _YFA * _YSA) for z in (z1, z2)]
    return d1 * (1 + u) / 2, eps_b, contact, *bending


def papers_stage(z1, z2, module, degrees, width, torque, speed):
    """The same by the helical-pair paper's own fits."""
    cos, u = np.cos(np.radians(degrees)), z2 / z1
    d1 = module * z1 / cos
    eps_a = (1.88 - 3.2 * (1 / z1 + 1 / z2)) * cos
    kv = 1 + 0.68 / (1 + 0.85 / z1**0.8) * (np.pi * d1 * speed / 60000) ** 0.8
    load = 2000 * torque / d1 / width * 1.25 * kv * (1.03 + 2.5e-4 * width - 1.5e-6 * width**2) * 1.2
    contact = 189.8 * 2.35 * cos**0.85 * np.sqrt(load / eps_a / d1 * (u + 1) / u)
    root = load / module * (0.25 + 0.75 / eps_a) * (1 - degrees / 140)
    virtual = [z / cos**3 for z in (z1, z2)]
    forms = [np.where(z <= 80, 4.52 - 0.0105 * z + 2.8e-5 * z**2, 2.9 - 4.5e-3 * z + 1.5e-5 * z**2) for z in virtual]
    return d1 * (1 + u) / 2, np.inf, contact, *(root * form for form in forms)


def helical_pair(z1, z2, module, degrees, width, basis, power, output_speed, ratio, slack=0.0):
    """The centre distance, or infinity where a limit is broken."""
    speed, standard = output_speed * ratio, basis == "standard"
    duty = 9550 * power / (0.98 * 0.99 * 0.995 * 0.97) / speed, speed
    a, overlap, *stresses = (
        stage(z1, z2, module, degrees, width, *duty, 1.25)
        if standard
        else papers_stage(z1, z2, module, degrees, width, *duty)
    )
    size = np.minimum(1.05 - 0.01 * module, 1 if standard else 2)
    used = [
        stress / allowed for stress, allowed in zip(stresses, (540 * 0.95 / 1.1, 440 * size / 1.4, 400 * size / 1.4))
    ]
    used += [
        1 / overlap,
        np.abs(ratio * z1 / z2 - 1) / 0.05,
        width / (1.3 * 2 * a / (1 + z2 / z1)) * standard,
        40 / width,
    ]
    return np.where(np.max(np.broadcast_arrays(*used), axis=0) <= 1 + slack + 1e-12, a, np.inf)


def best_helical_pair(**conditions):
    best = np.inf
    degrees, share = np.meshgrid(np.linspace(8, 15, 141), [1, 0.9, 0.8])
    for z1 in range(18, 36):
        for z2 in range(int(z1 * conditions["ratio"] / 1.05), int(z1 * conditions["ratio"] / 0.95) + 2):
            module = MODULES[:, None, None]
            widest = 1.3 * module * z1 / np.cos(np.radians(degrees)) if conditions["basis"] == "standard" else 120
            best = min(best, helical_pair(z1, z2, module, degrees, share * np.minimum(widest, 120), **conditions).min())
    return best


def reducer_stage(z1, z2, module, degrees, torque, speed, low, basis, slack=0.0):
    width, standard = 1.3 * module * z1 / np.cos(np.radians(degrees)), basis == "standard"
    a, overlap, contact, pinion, wheel = stage(
        z1, z2, module, degrees, width, torque, speed, 1, None if standard else 1.83
    )
    used = [contact / 550, pinion * 1.4 / (500 if low else 380), wheel * 1.4 / 380, standard / overlap, 2 / module]
    return np.where(
        np.max(np.broadcast_arrays(*used, 2 * z1 / z2, z2 / z1 / 5), axis=0) <= 1 + slack + 1e-12, a, np.inf
    )


def best_standard_reducer(power, input_speed, ratio):
    """Leaves out the room for the output shaft, so it is exact only where that has some to spare."""
    torque, degrees, modules = 9550 * power / input_speed, np.linspace(8, 20, 121), MODULES[6:18, None]
    pairs = np.array([(z, wheel) for z in range(20, 31) for wheel in range(2 * z, 5 * z + 1)])
    ratios = pairs[:, 1] / pairs[:, 0]
    teeth = [column[:, None, None] for column in pairs.T]
    high = reducer_stage(*teeth, modules, degrees, torque, input_speed, False, "standard").min(axis=(1, 2))
    best = np.inf
    for at in np.argsort(high):
        near = np.abs(ratios[at] * ratios / ratio - 1) <= 0.02 + 1e-12
        if near.any() and high[at] < best / 2:
            duty = torque * ratios[at] * 0.97, input_speed / ratios[at]
            low = reducer_stage(*(column[near] for column in teeth), modules, degrees, *duty, True, "standard")
            best = min(best, high[at] + low.min())
    return best


def best_published_reducer(power, input_speed, ratio):
    first = np.linspace(max(2, ratio / 5), min(5, ratio / 2), 101)[:, None, None]
    teeth, degrees, torque = np.arange(20, 31)[:, None], np.linspace(8, 20, 13), 9550 * power / input_speed
    total = 0
    for low, u, duty in (
        (False, first, (torque, input_speed)),
        (True, ratio / first, (torque * first * 0.97, input_speed / first)),
    ):
        small, large = np.full((101, 11, 13), 1.0), np.full((101, 11, 13), 20.0)
        for _ in range(40):  # the least module that holds
            middle = (small + large) / 2
            holds = np.isfinite(reducer_stage(teeth, teeth * u, middle, degrees, *duty, low, "published"))
            small, large = np.where(holds, small, middle), np.where(holds, middle, large)
        total = total + reducer_stage(teeth, teeth * u, large, degrees, *duty, low, "published").min(axis=(1, 2))
    return total.min()


_KEYS = np.array([10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 70, 80, 90, 100, 110, 125, 140, 160])


def _mass(d, face, module, shaft, torque):
    key = _KEYS[np.searchsorted(_KEYS, 2000 * torque / ((0.062 * shaft + 1.514) * shaft * 120) + 0.271 * shaft + 0.93)]
    hub = np.ceil(40 * torque / (shaft * key) + shaft + 2 * (0.044 * shaft + 1.822))
    tip, root = d + 2 * module, d - 2.5 * module
    rim = np.maximum(0.8 * root, hub)
    web = np.where(rim - shaft < 40, face, np.ceil(np.maximum(80 * torque / (np.pi * hub**2), face / 4)))
    volume = ((tip**2 + root**2) / 2 - rim**2) * face + (rim**2 - hub**2) * web + (hub**2 - shaft**2) * key
    return 7.8e-6 * np.pi / 4 * volume, (root - shaft) / 2 - (0.044 * shaft + 1.822) >= 2.5 * module


def gearwheel(psi, noise, trouble_free, set_life, v, torque, ratio, slack=0.0):
    """The standard basis: the prototype's cost, or infinity where a limit is broken."""
    z1 = np.floor(-0.0004 * v**2 + 0.1477 * v + 17.728 + 0.5)
    z2, allowed = np.floor(ratio * z1 + 0.5), 570 / 1.1
    sized = (
        430
        * (ratio + 1)
        * np.cbrt(1.4 * torque * 0.994 * np.exp(0.0486 * psi * (ratio + 1)) / (ratio * psi * allowed**2))
    )
    degrees = np.maximum(0.0183 * noise**2 - 3.0583 * noise + 127.38, 0)
    cos = np.cos(np.radians(degrees))
    module = MODULES[np.searchsorted(MODULES, 2 * np.floor(sized + 0.5) * cos / (z1 + z2))]
    d1, d2 = module * z1 / cos, module * z2 / cos
    width, speed = np.ceil(psi * (d1 + d2) / 2), 60000 * v / (np.pi * d1)
    _, overlap, contact, *bending = stage(z1, z2, module, degrees, width, torque, speed, 1)
    lives, used = [], [contact / allowed, 1 / np.maximum(overlap, 1e-9)]
    for hardness, stress, turns in zip((280, 250), bending, (speed, speed * z1 / z2)):
        cycles = np.minimum(
            30 * hardness**2.4 * ((2 * hardness + 70) / contact) ** 6, 4e6 * (1.8 * hardness / stress) ** 6
        )
        lives.append(cycles / (60 * turns))
        used.append(stress / (1.8 * hardness / 1.7))
    life = np.minimum(*lives)
    (first, fits), (second, _) = (
        _mass(d1, width + 2, module, 40, torque),
        _mass(d2, width, module, 60, torque * z2 / z1),
    )
    index = (first + second) ** 0.7 * (d2 / 250) ** 0.3 * (trouble_free / 3600) ** 0.3
    economic = life * (60 * index + 6e-7 * set_life**2 + 0.01 * set_life - 2.381) / set_life
    used += [np.abs(economic / (12 * index * (trouble_free / life) ** 1.4) - 1) / 0.05, trouble_free / life]
    return np.where(fits & (np.max(used, axis=0) <= 1 + slack), 12 * index, np.inf)
