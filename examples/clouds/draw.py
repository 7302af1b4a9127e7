"""Draw one day and one place of filled.nc and widths.nc, which are in the current folder, and compare them with the truth.

It needs netCDF4 and Matplotlib, and writes clouds-day.png and clouds-place.png.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import netCDF4
import numpy as np

DAY, ROW, COLUMN = 9, 18, 16  # from 0; the eddy passes this place

given = netCDF4.Dataset(Path(__file__).with_name("cloudy.nc"))
cloudy, clear, truth, days, latitudes, longitudes = (given[name][:] for name in ("sst", "clear", "truth", "time", "lat", "lon"))
filled, widths = netCDF4.Dataset("filled.nc")["sst"][:], netCDF4.Dataset("widths.nc")["sst"][:]
holes = cloudy.mask & ~truth.mask

error = np.sqrt(np.mean((filled - truth)[holes] ** 2))
print(f"{holes.sum()} values were filled, with a root mean square error of {error:.3f} °C from the truth")
print(f"{np.mean((abs(filled - clear) <= widths)[holes]):.1%} of the intervals hold the reading that the cloud hid")

figure, panels = plt.subplots(1, 3, figsize=(11, 3), sharey=True, layout="constrained")
temperatures = {"cmap": "RdYlBu_r", "vmin": truth[DAY].min(), "vmax": truth[DAY].max()}
for panel, title, values, colours in (
    (panels[0], "cloudy.nc", cloudy, temperatures),
    (panels[1], "filled.nc", filled, temperatures),
    (panels[2], "widths.nc", widths, {"cmap": "Purples", "vmin": 0}),
):
    panel.pcolormesh(longitudes, latitudes, np.ma.masked_equal(given["sea"][:], 1), cmap="Greys", vmin=-1, vmax=1)
    mesh = panel.pcolormesh(longitudes, latitudes, values[DAY], **colours)
    panel.set(title=title, xlabel="longitude (°E)")
    if panel is not panels[0]:
        figure.colorbar(mesh, ax=panel, label="temperature (°C)" if values is filled else "90% half-width (°C)")
panels[0].set_ylabel("latitude (°N)")
figure.suptitle(f"Synthetic data, day {days[DAY]:.0f}; land is grey")
figure.savefig("clouds-day.png", dpi=90)

figure, panel = plt.subplots(figsize=(8, 3), layout="constrained")
place, hidden = np.s_[:, ROW, COLUMN], holes[:, ROW, COLUMN]
panel.plot(days, truth[place], color="0.6", label="truth")
panel.plot(days, cloudy[place], "k.", label="reading")
panel.plot(days[hidden], clear[place][hidden], "kx", ms=4, zorder=3, label="reading under a cloud")
panel.errorbar(days[hidden], filled[place][hidden], widths[place][hidden], fmt="o", color="C3", ms=3, capsize=3, label="filled, with 90% interval")
panel.set(title=f"Synthetic data at {latitudes[ROW]:.1f}°N, {longitudes[COLUMN]:.1f}°E", xlabel="day", ylabel="temperature (°C)")
panel.set_xticks(range(0, 22, 3))
panel.legend(loc="lower right")
figure.savefig("clouds-place.png", dpi=90)
