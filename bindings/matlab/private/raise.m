function raise(identifier, message)
%RAISE Raises a message of the library's, which does not count as MATLAB does.
error(identifier, '%s', regexprep(message, '( index \d+)', '$1 (counting from 0)', 'once'));
end
