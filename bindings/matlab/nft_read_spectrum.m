function spectrum = nft_read_spectrum(path)
%NFT_READ_SPECTRUM Reads a spectrum.
%   S = nft_read_spectrum(PATH) reads a file of the tool's or of nft_write_spectrum.
narginchk(1, 1);
spectrum = call('read_spectrum', path, []);
end
