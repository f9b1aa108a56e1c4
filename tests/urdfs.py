"""A small arm's URDF, written for the tests, whose dimensions are easy to reckon with."""

# parent to child: how far up, the axis, the link's length
LINKS = [(0.1, "0 0 -1", 0.1), (0.1, "0 1 0", 0.35), (0.35, "0 1 0", 0.2), (0.2, "0 0 1", 0.15)]
LINKS += [(0.15, "0 1 0", 0.06), (0.06, "0 0 1", 0.02)]
LIMIT = '<limit lower="-2.8" upper="2.8" velocity="2" effort="60" drake:acceleration="4"/>'
FOOT = '<box size="0.12 0.12 0.08"/>'


def joint(name, kind, parent, child, xyz="0 0 0", more="", rpy="0 0 0"):
    ends = f'<parent link="{parent}"/><child link="{child}"/>'
    return f'<joint name="{name}" type="{kind}">{ends}<origin xyz="{xyz}" rpy="{rpy}"/>{more}</joint>'


def link(name, geometry=None, height=0):
    shape = f'<collision><origin xyz="0 0 {height}"/><geometry>{geometry}</geometry></collision>'
    return f'<link name="{name}">{shape if geometry else ""}</link>'


def arm_urdf(foot=FOOT, stand="0 0 0", five_joints=False):
    """Upright at zero, with its tip `tool` 0.98 m over its foot, x pointing out, and a finger beyond."""
    parts = [link("world"), link("l0", foot, 0.04), joint("stand", "fixed", "world", "l0", stand)]
    for n, (up, axis, length) in enumerate(LINKS, 1):
        kind = "continuous" if n == 6 else "fixed" if five_joints and n == 4 else "revolute"
        parts.append(link(f"l{n}", f'<cylinder radius="0.03" length="{length}"/>', length / 2))
        parts.append(joint(f"j{n}", kind, f"l{n - 1}", f"l{n}", f"0 0 {up}", f'<axis xyz="{axis}"/>{LIMIT}'))
    parts += [link("tool"), joint("mount", "fixed", "l6", "tool", "0 0 0.02", rpy="0 -1.5707963268 0")]
    parts += [
        link("finger", '<mesh filename="never-read.stl"/>'),
        joint("slide", "prismatic", "tool", "finger"),
    ]
    return f'<robot name="mast">{"".join(parts)}</robot>'
