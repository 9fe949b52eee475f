"""ebbwave for Spack. It builds the checkout that holds this file."""

from pathlib import Path

from spack.package import EnvironmentModifications, depends_on, variant, version
from spack_repo.builtin.build_systems.meson import MesonPackage


class Ebbwave(MesonPackage):
    """Radio path loss over terrain with a wave model, and a library for parallel simulation."""

    git = Path(__file__).resolve().parents[5].as_uri()

    version("main", branch="main")

    variant("gdal", default=True, description="Radio scenes")
    variant("pnetcdf", default=False, when="+gdal", description="A scene's field as NetCDF")
    variant("papi", default=True, description="Counters for --profile")
    variant("libnuma", default=True, description="Placement on NUMA nodes")

    depends_on("c", type="build")
    depends_on("meson@1:", type="build")
    depends_on("pkgconfig", type="build")
    depends_on("mpi")
    depends_on("jansson@2.13:")
    depends_on("libyaml")
    depends_on("gdal@3.6: +expat +libkml", when="+gdal")
    depends_on("cairo +png +ft +fc", when="+gdal")
    depends_on("ffmpeg@5.1: ~gpl", when="+gdal")
    depends_on("zlib-api", when="+gdal")
    depends_on("parallel-netcdf", when="+pnetcdf")
    depends_on("papi@7: +sde", when="+papi")
    depends_on("numactl", when="+libnuma")

    def meson_args(self) -> list[str]:
        """Each variant is a feature of the same name. MPI comes with its compiler."""
        features = [
            f"-D{name}={'enabled' if self.spec.satisfies(f'+{name}') else 'disabled'}"
            for name in ("gdal", "pnetcdf", "papi", "libnuma")
        ]
        return [*features, "-Dmpi=compiler", "-Dtests=disabled"]

    def setup_build_environment(self, env: EnvironmentModifications) -> None:
        """Compile with the wrapper of the chosen MPI."""
        env.set("CC", self.spec["mpi"].mpicc)
