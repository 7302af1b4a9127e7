% Tests lacuna_complete, with lacuna on the PATH or in $LACUNA: octave-cli test_lacuna_complete.m

addpath(fileparts(mfilename('fullpath')));
rand('state', 1);
randn('state', 1);
truth = reshape(kron(randn(12, 1), kron(randn(11, 1), randn(10, 1))), 10, 11, 12);
X = truth;
X(rand(size(X)) < 0.3) = NaN;
known = ~isnan(X);

filled = lacuna_complete(X);
assert(isequal(filled(known), X(known)));
assert(max(abs(filled(:) - truth(:))) < 1e-6);
assert(isa(lacuna_complete(single(X), 'rank', [1 1 1], 'time', 60, 'denoise', true), 'single'));

sea = true(10, 11);
sea(2, 3) = false;
filled = lacuna_complete(X, 'rank', 1, 'region', sea, 'bounds', [-Inf 0.5]);
assert(isequal(isnan(filled), repmat(~sea, [1 1 12]) & ~known));
assert(max(filled(~known)) == 0.5);

noisy = X + 0.05 * randn(size(X));
noisy(2, 3, 4) = -9999;
[filled, halfWidths, outliers, record] = lacuna_complete(noisy, 'rank', 1);
[message, identifier] = lastwarn();
assert(strcmp(identifier, 'lacuna:doubt') && ~isempty(strfind(message, '-9999')));
assert(isequal(find(outliers), sub2ind(size(X), 2, 3, 4)));
assert(isequal(halfWidths > 0, isnan(noisy)));
assert(record.fill.error > 0.03 && record.fill.error < 0.08);

for options = {{'rank', 50}, {'rnak', 1}, {'rank'}, {'solver', 'it''s; touch made'}}
  try
    lacuna_complete(X, options{1}{:});
    identifier = '';
  catch fault
    identifier = fault.identifier;
  end
  assert(strcmp(identifier, 'lacuna:refused'));
end
assert(~exist('made', 'file'));
