function [filled, halfWidths, outliers, record] = lacuna_complete(X, varargin)
%LACUNA_COMPLETE Fill the NaN entries of an array, in MATLAB or Octave.
%   FILLED = LACUNA_COMPLETE(X) chooses a model and its rank from the data. Observed entries come back unchanged.
%
%   [FILLED, HALFWIDTHS, OUTLIERS, RECORD] = LACUNA_COMPLETE(X) also gives the half-width of a 90% interval for each
%   filled value; true where an observed value was left out of the fit; and a struct whose field fill.error is the
%   estimated error.
%
%   LACUNA_COMPLETE(X, NAME, VALUE, ...) takes the flags of `lacuna complete`, with _ for -:
%
%       filled = lacuna_complete(X, 'rank', [5 5 3], 'bounds', [0 Inf], 'region', isSea, 'denoise', true);
%
%   'region' and 'mask' are arrays, and a number for 'time' is in seconds. A refusal is the error lacuna:refused, a
%   failure lacuna:failed, and a reason to doubt the result the warning lacuna:doubt.
%
%   It runs the program that the environment variable LACUNA names, or else the lacuna on the PATH.

  if ~(isnumeric(X) || islogical(X)) || ~isreal(X) || issparse(X) || isempty(X)
    error('lacuna:refused', 'X must be a full array of real numbers, with NaN where an entry is missing');
  end
  if mod(numel(varargin), 2) ~= 0 || ~all(cellfun(@is_text, varargin(1:2:end)))
    error('lacuna:refused', 'options come in pairs of a name and a value, as in lacuna_complete(X, ''rank'', 5)');
  end
  folder = tempname();
  mkdir(folder);
  cleanup = onCleanup(@() remove_folder(folder));

  words = {'complete', save_array(folder, 'X', X), ['--output=' fullfile(folder, 'filled.mat')]};
  for k = 1:2:numel(varargin)
    words{end + 1} = flag_of(char(varargin{k}), varargin{k + 1}, folder); %#ok<AGROW>
  end
  further = {['--uncertainty=' fullfile(folder, 'halfWidths.mat')], ['--outliers=' fullfile(folder, 'outliers.mat')], '--json'};
  printed = run_program([words, further(1:nargout - 1)], folder);

  filled = load_array(folder, 'filled', size(X));
  if isa(X, 'single')
    filled = single(filled);
  end
  if nargout >= 2
    halfWidths = load_array(folder, 'halfWidths', size(X));
  end
  if nargout >= 3
    outliers = load_array(folder, 'outliers', size(X)) ~= 0;
  end
  if nargout >= 4
    record = jsondecode(printed);
  end
end

function yes = is_text(value)
  yes = ischar(value) || isa(value, 'string');
end

function word = flag_of(name, value, folder)
  if any(strcmp(name, {'region', 'mask'})) && ~is_text(value)
    text = save_array(folder, name, value);
  elseif is_text(value)
    text = char(value);
  elseif isnumeric(value) || islogical(value)
    text = sprintf('%.17g,', value);
    text = text(1:end - 1);
    if strcmp(name, 'time')
      text = sprintf('%.9fs', value);
    end
  else
    error('lacuna:refused', 'the value of ''%s'' must be text or numbers', name);
  end
  word = ['--' strrep(name, '_', '-') '=' text];
end

function path = save_array(folder, name, array)
  path = fullfile(folder, [name '.mat']);
  array = double(full(array));
  % Version 6 is not compressed, and so the quickest, but holds at most 2 GB.
  version = '-v6';
  if 8 * numel(array) >= 2^31
    version = '-v7.3';
  end
  save(path, 'array', version);
end

function array = load_array(folder, name, shape)
  arrays = struct2cell(load(fullfile(folder, [name '.mat'])));
  array = reshape(double(arrays{1}), shape);
end

function printed = run_program(words, folder)
  program = getenv('LACUNA');
  if isempty(program)
    program = 'lacuna';
  end
  log = fullfile(folder, 'messages.txt');
  words = cellfun(@quoted, [{program}, words], 'UniformOutput', false);
  command = [strjoin(words, ' ') ' 2>' quoted(log)];
  if ispc()
    % cmd.exe drops the outer quotes of a command that starts with one.
    command = ['call ' command];
  end
  [status, printed] = system(command);

  messages = strrep(fileread(log), [folder filesep()], '');
  messages = regexprep(messages, '\<(X|region|mask)\.mat', '$1');
  reason = regexp(messages, '(?<=^lacuna: ).*', 'match', 'once', 'lineanchors');
  if status == 2 && ~isempty(reason)
    error('lacuna:refused', '%s', strtrim(reason));
  elseif status ~= 0 && ~isempty(reason)
    error('lacuna:failed', '%s', strtrim(reason));
  elseif status ~= 0
    error('lacuna:failed', 'cannot run %s; put it on the PATH, or call setenv(''LACUNA'', its_path). %s', program, strtrim(messages));
  end
  for line = regexp(messages, '\r?\n', 'split')
    if strncmp(line{1}, 'warning: ', 9)
      warning('lacuna:doubt', '%s', line{1}(10:end));
    elseif strncmp(line{1}, 'note: ', 6) || strncmp(line{1}, '  ', 2)
      fprintf('%s\n', line{1});
    end
  end
end

function word = quoted(word)
  if ispc()
    word = ['"' strrep(word, '"', '""') '"'];
  else
    word = ['''' strrep(word, '''', '''\''''') ''''];
  end
end

function remove_folder(folder)
  for entry = dir(folder)'
    if ~entry.isdir
      delete(fullfile(folder, entry.name));
    end
  end
  rmdir(folder);
end
