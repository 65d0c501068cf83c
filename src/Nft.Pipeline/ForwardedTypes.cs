using System.Runtime.CompilerServices;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Spectra;

// Programs compiled against version 1.0 look for these types of Nft.Formats here.
[assembly: TypeForwardedTo(typeof(PhysicalScales))]
[assembly: TypeForwardedTo(typeof(ReadOptions))]
[assembly: TypeForwardedTo(typeof(SpectrumFile))]
[assembly: TypeForwardedTo(typeof(WaveformFile))]
