function result = call(operation, input, options)
%CALL Runs an operation of nft.h, and turns its status into an error.
try
    [result, status] = gateway(operation, input, options);
catch failure
    if ~exist(fullfile(fileparts(mfilename('fullpath')), ['gateway.' mexext]), 'file')
        error('nft:unavailable', 'The gateway to the native library has not been compiled. Run nft_build.');
    end
    rethrow(failure);
end
if status ~= 0
    identifiers = {'nft:failed', 'nft:badInput', 'nft:canceled', 'nft:unavailable'};
    raise(identifiers{status}, result.error);
end
end
