<PAMDataset>
  <Metadata domain="IMAGE_STRUCTURE">
    <MDI key="INTERLEAVE">BAND</MDI>
  </Metadata>
  <Metadata domain="ENVI">
    <MDI key="bands">3</MDI>
    <MDI key="byte_order">0</MDI>
    <MDI key="data_type">4</MDI>
    <MDI key="file_type">ENVI Standard</MDI>
    <MDI key="header_offset">0</MDI>
    <MDI key="interleave">bsq</MDI>
    <MDI key="lines">4</MDI>
    <MDI key="samples">5</MDI>
  </Metadata>
  <PAMRasterBand band="1">
    <Description>400 nm</Description>
    <NoDataValue le_hex_equiv="000000E0FFFFEFC7">-3.40282346638529E+38</NoDataValue>
  </PAMRasterBand>
  <PAMRasterBand band="2">
    <Description>450 nm</Description>
    <NoDataValue le_hex_equiv="000000E0FFFFEFC7">-3.40282346638529E+38</NoDataValue>
  </PAMRasterBand>
  <PAMRasterBand band="3">
    <Description>500 nm</Description>
    <NoDataValue le_hex_equiv="000000E0FFFFEFC7">-3.40282346638529E+38</NoDataValue>
  </PAMRasterBand>
</PAMDataset>
