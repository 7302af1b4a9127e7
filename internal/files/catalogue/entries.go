package catalogue

// The simulated entries.
const (
	Scene   = "simulated-scene"
	MRI     = "simulated-mri"
	Video   = "simulated-video"
	Ratings = "simulated-ratings"
	Sensors = "simulated-sensors"
)

const (
	research       = "No licence stated; published for research, with no permission to redistribute"
	zhu            = "benchmark crop by F. Zhu, arXiv:1708.05125"
	zhuPage        = "http://lesun.weebly.com/hyperspectral-data-set.html"
	urbanPage      = "https://www.erdc.usace.army.mil/Media/Fact-Sheets/Fact-Sheet-Article-View/Article/610433/hypercube/"
	hallCredit     = "L. Li, W. Huang, I. Gu, Q. Tian (2004), Institute for Infocomm Research"
	hallPage       = "http://perception.i2r.a-star.edu.sg/bk_model/bk_index.html"
	groupLens      = "F. M. Harper and J. A. Konstan (2015), GroupLens, University of Minnesota"
	groupLensTerms = "Research use with acknowledgement; no commercial use without permission"
	ribeiraResized = "ref_ribeira1bbb_reg1_resize_203x268x33.mat"
	unmixing       = "ricardoborsoi/MUA_SparseUnmixing"
)

// github is a file that keeps its path below a folder of a repository.
func github(repository, folder, path, sha256 string) Download {
	return Download{Path: path, URL: "https://raw.githubusercontent.com/" + repository + "/HEAD/" + folder + "/" + path, SHA256: sha256}
}

func osirix(name, title, about, slices string, shape []int) Entry {
	return Entry{
		Name: name, Title: title, About: about, Credit: "OsiriX DICOM image library, Pixmeo", Terms: "Redistribution is forbidden",
		Page:     "https://www.osirix-viewer.com/resources/dicom-image-library/",
		Manual:   "under its licence; one series, as a folder of uncompressed DICOM files",
		Layouts:  []Layout{{Path: title}, {Path: title + ".nii.gz"}},
		StandIns: []string{"colin27"}, StandInSlices: slices, Simulation: MRI, Shape: shape,
	}
}

var entries = []Entry{
	{
		Name: "ribeira", Title: "Ribeira", About: "hyperspectral street scene, 1017×1340×33",
		Credit: "D. Foster, S. Nascimento, K. Amano; natural scenes 2004, scene 7", Terms: "See the makers' page",
		Page: "http://personalpages.manchester.ac.uk/staff/d.h.foster/",
		Downloads: []Download{{
			Path: "ref_ribeira1bbb_reg1.mat", Zipped: true,
			URL: "http://personalpages.manchester.ac.uk/staff/d.h.foster/Hyperspectral_images_of_natural_scenes_04_files/scenes/scene7.zip",
		}},
		Layouts: []Layout{
			{Path: "ref_ribeira1bbb_reg1.mat", Variable: "reflectances"},
			{Path: ribeiraResized, Variable: "out"},
		},
		SmallerCopy: "ribeira-resized", StandIns: []string{"cave-cloth"}, Simulation: Scene, Shape: []int{203, 268, 33},
	},
	{
		Name: "ribeira-resized", Title: "Ribeira, resized", About: "the same scene at the size that the papers use, 203×268×33",
		Credit: "D. Foster, S. Nascimento, K. Amano; natural scenes 2004, scene 7", Terms: "See the makers' page",
		Page:      "http://personalpages.manchester.ac.uk/staff/d.h.foster/",
		Downloads: []Download{github("madhavcsa/Low-Rank-Tensor-Completion", "src/datasets", ribeiraResized, "")},
		Layouts:   []Layout{{Path: ribeiraResized, Variable: "out"}},
		StandIns:  []string{"cave-cloth"}, Simulation: Scene, Shape: []int{203, 268, 33},
	},
	{
		Name: "urban", Title: "URBAN", About: "HYDICE hyperspectral scene, 307×307×162",
		Credit: "US Army Corps of Engineers", Terms: research, Page: urbanPage,
		Downloads: []Download{github(unmixing, "real_data", "Urban_R162.mat", "")},
		Layouts:   []Layout{{Path: "Urban_R162.mat", Variable: "Y", Pixels: []int{307, 307}}},
		StandIns:  []string{"urban-crop"}, Simulation: Scene, Shape: []int{200, 200, 69},
	},
	osirix("knix", "KNIX", "MRI of a knee, 256×256×22", "80-101", []int{256, 256, 22}),
	osirix("incisix", "INCISIX", "dental scan, 256×256×166", "8-173", []int{256, 256, 166}),
	osirix("brainix", "BRAINIX", "MRI of a head, 256×256×100", "41-140", []int{256, 256, 100}),
	{
		Name: "airport-hall", Title: "Airport Hall", About: "surveillance video, 144×176×200",
		Credit: hallCredit + "; excerpt from H. Kasai's OLSTEC", Terms: research, Page: hallPage,
		Downloads: []Download{github("hiroyuki-kasai/OLSTEC", "dataset/hall", "hall1-200.mat", "")},
		Layouts:   []Layout{{Path: "hall1-200.mat", Variable: "XO", Pixels: []int{144, 176}}},
		StandIns:  []string{"hall-50", "hall-24"}, Simulation: Video, Shape: []int{144, 176, 200},
	},
	{
		Name: "movielens-10m", Title: "MovieLens-10M", About: "10 million ratings, user × film × week",
		Credit: groupLens, Terms: groupLensTerms, Page: "https://grouplens.org/datasets/movielens/10m/",
		Downloads: []Download{{Path: "ml-10M100K/ratings.dat", URL: "https://files.grouplens.org/datasets/movielens/ml-10m.zip", Zipped: true}},
		Layouts:   []Layout{{Path: "ml-10M100K/ratings.dat"}, {Path: "ratings.dat"}},
		StandIns:  []string{"movielens-small"}, Simulation: Ratings, Shape: []int{2000, 1000, 100},
	},
	{
		Name: "muufl", Title: "MUUFL Gulfport crop", About: "airborne hyperspectral scene, 51×88×72",
		Credit: "P. Gader, A. Zare, R. Close, J. Aitken, G. Tuell, University of Florida report REP-2013-570 (2013)",
		Terms:  "MIT; the report must be cited", Page: "https://doi.org/10.5281/zenodo.1186326",
		Downloads: []Download{github("GatorSense/hsi_toolkit_py", "demos", "an_hsi_image_sub_for_demo.mat",
			"c002ca55801c2cafe968c214d773c30b02b2ae1bd132ab875a2ba13246be0a11")},
		Layouts:    []Layout{{Path: "an_hsi_image_sub_for_demo.mat", Variable: "hsi_img_sub"}},
		Simulation: Scene, Shape: []int{51, 88, 72},
	},
	{
		Name: "samson", Title: "Samson", About: "hyperspectral scene, 95×95×156", Credit: "Samson scene; " + zhu, Terms: research, Page: zhuPage,
		Downloads:  []Download{github(unmixing, "real_data", "samson_1.mat", "1ebacaf7cd32bfc31c0ee3fd56c63a7f29a434893a8b45705fb59cd8a0c8beb6")},
		Layouts:    []Layout{{Path: "samson_1.mat", Variable: "V", Pixels: []int{95, 95}}},
		Simulation: Scene, Shape: []int{95, 95, 156},
	},
	{
		Name: "jasper-ridge", Title: "Jasper Ridge", About: "AVIRIS hyperspectral scene, 100×100×198", Credit: "NASA JPL; " + zhu, Terms: research, Page: zhuPage,
		Downloads:  []Download{github(unmixing, "real_data", "jasperRidge2_R198.mat", "0e4118a6452f6044978a8ca3762fb0f791115467904936d463c4e111e56e682e")},
		Layouts:    []Layout{{Path: "jasperRidge2_R198.mat", Variable: "Y", Pixels: []int{100, 100}}},
		Simulation: Scene, Shape: []int{100, 100, 198},
	},
	{
		Name: "urban-crop", Title: "URBAN crop", About: "HYDICE hyperspectral scene, 100×80×162",
		Credit: "US Army Corps of Engineers; crop from Y. Li, J. Zhong, W. Xie, P. Gamba (2024)",
		Terms:  "No licence stated for the data; the repository that holds the crop reserves all rights", Page: urbanPage,
		Downloads:  []Download{github("jpzhbyte/graphgan_hstd", "Data", "HYDICE_data.mat", "f02de028dde946c39f5519eca46129677528759385dba63d2678fb817454d668")},
		Layouts:    []Layout{{Path: "HYDICE_data.mat", Variable: "data"}},
		Simulation: Scene, Shape: []int{100, 80, 162},
	},
	{
		Name: "cave-cloth", Title: "CAVE cloth", About: "multispectral image, 256×256×31",
		Credit: "F. Yasuma, T. Mitsunaga, D. Iso, S. Nayar, Columbia University; copy from Q. Xie et al.", Terms: research,
		Page:       "https://www.cs.columbia.edu/CAVE/databases/multispectral/",
		Downloads:  []Download{github("XieQi2015/KBR-TC-and-RPCA", "data", "testMSI_2.mat", "74c2c38520cac85d3433c5bd6a99695d6a78944d6a6dd6e5c1f4f03d0a225fd5")},
		Layouts:    []Layout{{Path: "testMSI_2.mat", Variable: "Omsi"}},
		Simulation: Scene, Shape: []int{256, 256, 31},
	},
	{
		Name: "colin27", Title: "Colin 27 MRI", About: "T1 MRI of a head, 181×217×181",
		Credit: "C. Holmes et al. (1998), Montreal Neurological Institute; shipped with MRIcron by C. Rorden",
		Terms:  "BSD-3-Clause, as packaged with MRIcron", Page: "https://github.com/neurolabusc/MRIcron/releases",
		Manual:     "among MRIcron's templates; Debian has them as mricron-data",
		Layouts:    []Layout{{Path: "ch2.nii.gz"}},
		Simulation: MRI, Shape: []int{181, 217, 181},
	},
	{
		Name: "hall-50", Title: "Airport Hall, 50 frames", About: "surveillance video, 144×176×50",
		Credit: hallCredit + "; excerpt from Q. Xie et al.", Terms: research, Page: hallPage,
		Downloads: []Download{github("XieQi2015/KBR-TC-and-RPCA", "data", "testVideo.mat", "fe78a58fb3de9a0a4def4125a3605ba12b099d04fe914577c570a9593d350dea")},
		Layouts:   []Layout{{Path: "testVideo.mat", Variable: "D"}},
		StandIns:  []string{"hall-24"}, Simulation: Video, Shape: []int{144, 176, 50},
	},
	{
		Name: "hall-24", Title: "Airport Hall, 24 frames", About: "surveillance video, 144×176×24",
		Credit: hallCredit + "; excerpt from the DECOLOR package of X. Zhou et al.", Terms: research, Page: hallPage,
		Downloads:  []Download{github("nuaahubsays/decolor", "data", "hall.mat", "bd9abc93da869e72fbb851796f5fa83db8c01a6f80632887250fa4aaafdc7cd3")},
		Layouts:    []Layout{{Path: "hall.mat", Variable: "ImData"}},
		Simulation: Video, Shape: []int{144, 176, 24},
	},
	{
		Name: "hangzhou-metro", Title: "Hangzhou metro", About: "passenger flow, station × day × time, 80×25×108",
		Credit: "Hangzhou metro records, arranged by X. Chen (transdim)", Terms: "transdim is MIT; see the Zenodo record for the data",
		Page:       "https://doi.org/10.5281/zenodo.3145403",
		Downloads:  []Download{github("xinychen/transdim", "datasets", "Hangzhou-data-set/tensor.mat", "55891c7e102a8352f3c8022f79bc588ae77a68625a565d79ed8aaadbf8e9202d")},
		Layouts:    []Layout{{Path: "Hangzhou-data-set/tensor.mat", Variable: "tensor"}},
		Simulation: Sensors, Shape: []int{80, 25, 108},
	},
	{
		Name: "birmingham-parking", Title: "Birmingham car parks", About: "occupancy, car park × day × time, 30×77×18",
		Credit: "Birmingham City Council, D. Stolfi; arranged by X. Chen (transdim)", Terms: "transdim is MIT; see the UCI record for the data",
		Page:       "https://archive.ics.uci.edu/ml/datasets/Parking+Birmingham",
		Downloads:  []Download{github("xinychen/transdim", "datasets", "Birmingham-data-set/tensor.mat", "ebb2e47871294cb143be3549d1f618062b5327b2da7251b1bdafc145880b5e4a")},
		Layouts:    []Layout{{Path: "Birmingham-data-set/tensor.mat", Variable: "tensor", ZeroIsMissing: true}},
		Simulation: Sensors, Shape: []int{30, 77, 18},
	},
	{
		Name: "airplane", Title: "Airplane", About: "colour test picture, 512×512×3, with a published mask of 10%",
		Credit: "USC-SIPI image database; copy and mask from M. Lei and L. Sun (GLSKF)", Terms: "GLSKF is MIT; see the USC-SIPI page for the picture",
		Page: "https://sipi.usc.edu/database/",
		Downloads: []Download{
			github("MengyingLei/GLSKF", "data/original", "airplane.tiff", "ae9eba12b80df955e47585bf4a16332ea0dadc753668d3457c509564934dbd40"),
			{
				Path: "airplane_mask.mat", URL: "https://raw.githubusercontent.com/MengyingLei/GLSKF/HEAD/data/mask/img512_90RM.mat",
				SHA256: "7cac58b2d3d6a4bbe0c87be56b6cc25b80b189943f1a25163ef5f0546b427c1e",
			},
		},
		Layouts:    []Layout{{Path: "airplane.tiff", ObservedMask: "airplane_mask.mat", ObservedShare: 0.1}},
		Simulation: Scene, Shape: []int{512, 512, 3},
	},
	{
		Name: "alboran", Title: "Alboran Sea temperature", About: "satellite images under clouds, day × latitude × longitude, 10×201×301",
		Credit: "Copernicus Marine Service; the example of DINEOF, by GHER, University of Liège", Terms: "DINEOF is GPL-2.0",
		Page:       "https://github.com/aida-alvera/DINEOF",
		Downloads:  []Download{github("aida-alvera/DINEOF", "SmallExample", "alboranSST_small.nc", "d1ccbab330642e47c9c23df046333ce2df2eb30c346acc4d3b806047ddc29e3b")},
		Layouts:    []Layout{{Path: "alboranSST_small.nc", Variable: "SST"}},
		Simulation: Sensors, Shape: []int{10, 201, 301},
	},
	{
		Name: "il2", Title: "IL-2 responses", About: "ligand × time × dose × cell type, 13×4×12×8",
		Credit: "B. Orcutt-Jahns, P. Emmel, E. Snyder, C. Posner, S. Carlson, A. Meyer (2021)",
		Terms:  "MIT, copyright 2021 The Regents of the University of California", Page: "https://github.com/tensorly/tensorly",
		Downloads:  []Download{tensorly("IL2_Response_Tensor.npy", "c8a8df301c943683104345fc4155061c7fc303d6ccdbad18ca1ce472ee82d7d1")},
		Layouts:    []Layout{{Path: "IL2_Response_Tensor.npy"}},
		Simulation: Sensors, Shape: []int{13, 4, 12, 8},
	},
	{
		Name: "kinetic", Title: "Kinetic fluorescence", About: "sample × emission × excitation × time, 64×12×10×60",
		Credit: "R. Nikolajsen, K. Booksh, Å. Hansen, R. Bro, Analytica Chimica Acta 475 (2003)",
		Terms:  "Free for public use; citation requested", Page: "https://ucphchemometrics.com/",
		Downloads: []Download{
			tensorly("Kinetic.npy", "1d0bceb65e80631bcbe505e06f1bf5a446eaa4e8c9c5c8f56833b97ad9b908bf"),
			tensorly("Kinetic_missing.npy", "18b84f5a2882e8249f048d1df3e2cb48563f5334abc11f63facca945b70a9ea8"),
		},
		Layouts:    []Layout{{Path: "Kinetic.npy", MissingMask: "Kinetic_missing.npy"}},
		Simulation: Sensors, Shape: []int{64, 12, 10, 60},
	},
	{
		Name: "movielens-small", Title: "MovieLens latest-small", About: "100,836 ratings, user × film × week",
		Credit: groupLens, Terms: groupLensTerms, Page: "https://grouplens.org/datasets/movielens/",
		Downloads: []Download{{
			Path: "ml-latest-small/ratings.csv", URL: "https://files.grouplens.org/datasets/movielens/ml-latest-small.zip", Zipped: true,
			SHA256: "80da8b3393dae325bbba5a31f291a6ba55d8d4f4396de3c456f2c1635b1b70e8",
		}},
		Layouts:    []Layout{{Path: "ml-latest-small/ratings.csv"}},
		Simulation: Ratings, Shape: []int{2000, 1000, 100},
	},
	{Name: Scene, Title: "simulated hyperspectral scene", About: "mixed materials under uneven light", Shape: []int{100, 120, 33}},
	{Name: MRI, Title: "simulated MRI", About: "a head-like phantom with folded tissue", Shape: []int{96, 96, 32}},
	{Name: Video, Title: "simulated video", About: "figures that cross a still background", Shape: []int{72, 88, 100}},
	{Name: Ratings, Title: "simulated ratings", About: "half stars, user × film × week, about 50 a user", Shape: []int{2000, 1000, 100}},
	{Name: Sensors, Title: "simulated sensor array", About: "smooth profiles with noise, of any order", Shape: []int{30, 28, 48}},
}

func tensorly(path, sha256 string) Download {
	return github("tensorly/tensorly", "tensorly/datasets/data", path, sha256)
}
