"""Write cloudy.nc: synthetic sea temperatures under synthetic clouds. Nothing is measured.

Beside sst, it has the same readings without clouds, and the truth without noise.
It needs NumPy, SciPy and netCDF4.
"""

from pathlib import Path

import netCDF4
import numpy as np
from scipy.ndimage import gaussian_filter

NOISE, CLOUD_COVER = 0.1, 0.4  # °C, and a share of the sky
random = np.random.default_rng(1)
days = np.delete(np.arange(22), [7, 8])  # two passes are absent
latitudes, longitudes = np.linspace(39, 36, 24), np.linspace(2, 7, 36)
t, y, x = np.meshgrid(days, np.linspace(1, 0, len(latitudes)), np.linspace(0, 1, len(longitudes)), indexing="ij")

# A front that meanders, a warm eddy that drifts east, and the warming of spring. The sum is only roughly of low rank.
front = np.tanh((0.55 + 0.1 * np.sin(7 * x - 0.2 * t) - y) / 0.15)
eddy = np.exp(-((x - 0.25 - 0.02 * t) ** 2 + (0.7 * (y - 0.25)) ** 2) / 0.015)
truth = 16 + 1.5 * front + 1.5 * eddy + 0.06 * t
coast, island = (y > 0.95 - 1.6 * np.maximum(0, 0.35 - x)) & (x <= 0.4), (x - 0.8) ** 2 + (0.7 * (y - 0.75)) ** 2 <= 0.005
sea = ~(coast | island)[0]
sky = gaussian_filter(random.normal(size=truth.shape), (0, 3, 3))
cloudy = sky > np.quantile(sky, 1 - CLOUD_COVER)
seen = truth + random.normal(0, NOISE, truth.shape)

with netCDF4.Dataset(Path(__file__).with_name("cloudy.nc"), "w") as file:
    file.setncatts({"title": "Synthetic sea temperature under clouds", "source": "made up; not a measurement", "Conventions": "CF-1.8"})
    for name, values, units in (("time", days, "days since 2024-04-01"), ("lat", latitudes, "degrees_north"), ("lon", longitudes, "degrees_east")):
        file.createDimension(name, len(values))
        coordinate = file.createVariable(name, "f4", (name,))
        coordinate[:], coordinate.units = values, units
    file.createVariable("sea", "i1", ("lat", "lon"))[:] = sea
    land = np.broadcast_to(~sea, truth.shape)
    for name, values, hidden in (("sst", seen, cloudy | land), ("clear", seen, land), ("truth", truth, land)):
        packed = file.createVariable(name, "i2", ("time", "lat", "lon"), fill_value=-32768, zlib=True)
        packed.setncatts({"scale_factor": np.float32(0.01), "add_offset": np.float32(17), "units": "degC", "long_name": "synthetic sea temperature"})
        packed[:] = np.ma.array(values, mask=hidden)
