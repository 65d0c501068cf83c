function nft_write_waveform(path, q, t)
%NFT_WRITE_WAVEFORM Writes a waveform, whole or not at all.
%   nft_write_waveform(PATH, Q, T) writes a .csv, .mat, .npy, .npz or .sigmf-meta file.
narginchk(3, 3);
written = call('write_waveform', waveform_of(q, t), options_of({'path', path}));
warn_each('nft:file', written.notes);
end
