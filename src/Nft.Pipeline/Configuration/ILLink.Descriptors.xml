<!-- Config keys are found by reflection, so a trimmed or native build keeps every record whose name ends in Config. -->
<linker>
  <assembly fullname="Nft.Pipeline">
    <type fullname="Nft.Pipeline.Configuration.*Config" preserve="all" />
  </assembly>
</linker>
