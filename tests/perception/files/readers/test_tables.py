import numpy as np
import pytest

from grasptree.common.errors import InputError
from grasptree.perception.files.readers.tables import read_table

POINTS = [[0.1, 0.2, 0.7], [0.15, -0.2, 0.75], [-0.3, 0.25, 0.8], [0.4, 0.1, 0.9]]


@pytest.fixture
def read(tmp_path):
    def read(heading, row, first=""):
        rows = "".join(row.format(x=x, y=y, z=z, i=7 * i + 3) + "\n" for i, (x, y, z) in enumerate(POINTS))
        (path := tmp_path / "a.csv").write_text(heading + "\n" + first + rows)
        return read_table(path)

    return read


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("intensity,Points_0,Points_1,Points_2", "9.5,{x},{y},{z}"),
        ('"Normals:0","Normals:1","Normals:2","Points:0","Points:1","Points:2"', "0,0,1,{x},{y},{z}"),
        ("id,px,py,pz", "{i},{x},{y},{z}"),
        ("nx,ny,nz,cam_z,cam_y,cam_x", "0,0,1,{z},{y},{x}"),
        ("t;X_mm;Y_mm;Z_mm", "5;{x};{y};{z}"),
        ("Point,Northing,Easting,Elevation", "{i},{y},{x},{z}"),
        ("0,1,2", "{x},{y},{z}"),
        (",0,1,2", "{i},{x},{y},{z}"),
        ("0,1,2,3", "{x},{y},{z},9"),
        ("id,a,b,c", "{i},{x},{y},{z}"),
        ("# scan of my table", "{x} {y} {z} 9"),
        ("size 640 480", "{x} {y} {z}"),
    ],
)
def test_plain_headings_are_read(read, heading, row):
    np.testing.assert_array_equal(read(heading, row).values, POINTS)


@pytest.mark.parametrize(
    "heading", ["time,a,b,c", "Normals:0,Normals:1,Normals:2", "ax,ay,az,t", "x1,y1,z1,x2,y2,z2"]
)
def test_unclear_headings_are_refused_by_name(read, heading):
    with pytest.raises(InputError, match=heading.lower().replace(",", ", ")):
        read(heading, ",".join(["{x}"] * len(heading.split(","))))


@pytest.mark.parametrize(("heading", "rest"), [("x,y,z", ""), ("", ""), ("", ",9")])
def test_a_bad_cell_in_the_first_row_is_named(read, heading, rest):
    with pytest.raises(InputError, match="line 2: 'oops' is not a number"):
        read(heading, "{x},{y},{z}" + rest, f"0.1,oops,0.7{rest}\n")


def test_colour_columns_are_read(read):
    assert read("b,g,r,x,y,z", "{i},0,200,{x},{y},{z}").colors[1].tolist() == [200, 0, 10]
