function nft_write_spectrum(path, spectrum)
%NFT_WRITE_SPECTRUM Writes a spectrum, whole or not at all.
%   nft_write_spectrum(PATH, S) writes a .json, .mat, .npz or .csv file.
narginchk(2, 2);
call('write_spectrum', one_spectrum(spectrum), options_of({'path', path}));
end
