function nft_build(library)
%NFT_BUILD Compiles the gateway behind the other functions, and copies the native library beside it.
%   NFT_BUILD uses the library that src/Nft.Native/build has put into artifacts/native.
%   NFT_BUILD(FOLDER) uses the one in FOLDER, such as nft/native of the Python wheel.
%
%   The folder of this file then needs nothing else. Add it to the path.

here = fileparts(mfilename('fullpath'));
if nargin < 1
    library = fullfile(here, '..', '..', 'artifacts', 'native');
end
library = char(library);
if ~exist(fullfile(library, 'nft.h'), 'file')
    error('nft:badInput', 'There is no native library in %s. Run src/Nft.Native/build, or name the folder that holds nft.h.', library);
end

% Compiling inside the target keeps all paths, and any spaces in them, off the compiler's command line.
target = fullfile(here, 'private');
copied = [{'nft.h'}, names_in(library, 'libnft')];
for k = 1:numel(copied)
    replace_file(fullfile(library, copied{k}), fullfile(target, copied{k}));
end
start = cd(target);
restore = onCleanup(@() cd(start));

% The gateway finds the library in its own folder. The linker reads that from a file, since the shells on the way would expand it.
origins = {'$ORIGIN', '@loader_path'};
file = fopen('libnft.link', 'w');
fprintf(file, '-rpath %s\n', origins{1 + ismac});
fclose(file);
if exist('OCTAVE_VERSION', 'builtin')
    [output, status] = mkoctfile('--mex', '-Wall', '-Wextra', 'gateway.c', '-L.', '-lnft', '-ldl', '-Wl,@libnft.link');
    if status ~= 0
        error('nft:failed', 'The gateway could not be compiled. %s', output);
    end
else
    mex('-R2017b', 'gateway.c', '-L.', '-lnft', '-ldl', 'LDFLAGS=$LDFLAGS -Wl,@libnft.link');
end
end

function names = names_in(folder, prefix)
listing = dir(folder);
names = {listing.name};
names = names(strncmp(names, prefix, numel(prefix)));
end

function replace_file(source, target)
% A running program may have the old file loaded, so it is renamed over, not written over.
[is_done, message] = copyfile(source, [target '.partial']);
if is_done
    [is_done, message] = movefile([target '.partial'], target);
end
if ~is_done
    error('nft:failed', 'Cannot copy %s: %s', source, message);
end
end
