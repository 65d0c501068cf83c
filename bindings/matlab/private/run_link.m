function result = run_link(operation, input, options)
%RUN_LINK Runs a link. With the option save set to true, what it saves passes through a temporary file into the result.
returns_arrays = false;
if isfield(options, 'save') && isscalar(options.save) && (islogical(options.save) || isnumeric(options.save))
    returns_arrays = logical(options.save);
    options.save = [];
end
if returns_arrays
    options.save = [tempname '.mat'];
    cleanup = onCleanup(@() remove(options.save));
end

result = rmfield(call(operation, input, options), 'json');
if returns_arrays
    saved = load(options.save);
    names = setdiff(fieldnames(saved), fieldnames(result));
    for k = 1:numel(names)
        result.(names{k}) = saved.(names{k});
    end
end
warn_each('nft:link', result.warnings);
end

function remove(path)
if exist(path, 'file')
    delete(path);
end
end
