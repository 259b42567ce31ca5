BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Push-Location $TestDrive
    Copy-SampleData $TestDrive
    $script:module = Get-RepositoryPath out/Sola
    $script:kernel = Get-SolaKernel kernels.fits -Include f_*_8
    $script:noise = Get-SolaNoise noise.fits
    $script:target = New-SolaTarget -Depth 1 -Quantity vx -Fwhm 15 -DepthFwhm 2
    $script:settings = @{ Mu = 1e-7; GridSize = 48; WarningAction = 'Ignore' }
    $script:inversion = $target | Invoke-SolaInversion -Kernel $kernel -Noise $noise @settings

    # Every parameter of every cmdlet whose type, or its elements' type, passes the test.
    function Get-Parameter([scriptblock] $Filter) {
        foreach ($command in Get-Command -Module Sola) {
            $common = [Management.Automation.Cmdlet]::CommonParameters
            foreach ($parameter in $command.Parameters.Values | Where-Object Name -NotIn $common) {
                $type = $parameter.ParameterType.GetElementType() ?? $parameter.ParameterType
                if (& $Filter ([Nullable]::GetUnderlyingType($type) ?? $type)) {
                    @{ Command = $command.Name; Name = $parameter.Name }
                }
            }
        }
    }

    function Get-BindingError([hashtable] $Parameter, [object] $Value) {
        $argument = @{ $Parameter.Name = $Value }
        try { $null = & $Parameter.Command @argument } catch { "$_" }
    }
}

AfterAll {
    Pop-Location
}

Describe 'Paths' {
    BeforeAll {
        $script:folder = [IO.Directory]::CreateDirectory("$TestDrive/run [1] a").FullName
        [IO.File]::Copy("$TestDrive/tau.fits", "$folder/tau [x].fits")
    }

    It 'finds a file with brackets and spaces <How>' -ForEach @(
        @{ How = 'by -Path'; Read = { Get-SolaTravelTime 'run [1] a/tau [x].fits' } }
        @{ How = 'by -LiteralPath'; Read = { Get-SolaTravelTime -LiteralPath 'run [1] a/tau [x].fits' } }
        @{ How = 'escaped'; Read = { Get-SolaTravelTime 'run `[1`] a/tau `[x`].fits' } }
        @{ How = 'by a wildcard in the name'; Read = { Get-SolaTravelTime 'run [1] a/t*.fits' } }
        @{ How = 'by a wildcard in the folder'; Read = { Get-SolaTravelTime 'run*/t*.fits' } }
        @{ How = 'from Get-ChildItem'; Read = { Get-ChildItem -LiteralPath $folder | Get-SolaTravelTime } }
        @{ How = 'as a FileInfo argument'; Read = { Import-SolaData (Get-ChildItem -LiteralPath $folder) } }
        @{ How = 'as piped text'; Read = { "$folder/tau [x].fits" | Import-SolaData } }
        @{
            How  = 'from a location with brackets'
            Read = { Push-Location -LiteralPath $folder; try { Get-SolaTravelTime *.fits } finally { Pop-Location } }
        }
    ) {
        (& $Read).Source | Should -BeExactly ([IO.Path]::GetFullPath("$folder/tau [x].fits"))
    }

    It 'reads and writes on a PowerShell drive' {
        $null = New-PSDrive Work FileSystem $TestDrive
        $inversion | Export-SolaData 'Work:/w [2].fits'
        [IO.File]::Exists("$TestDrive/w [2].fits") | Should -BeTrue
        (Import-SolaData Work:/w*.fits).Noise | Should -Be $inversion.Noise
    }

    It 'takes ~ for the home folder' {
        $homeFolder = [IO.Directory]::CreateDirectory("$TestDrive/home").FullName
        Invoke-ChildShell -Environment @{ HOME = $homeFolder; USERPROFILE = $homeFolder } {
            Get-SolaTravelTime tau.fits | Export-SolaData '~/mine.fits'
            (Get-SolaTravelTime '~/m*.fits').Source
        } | Should -Be (Join-Path $homeFolder mine.fits)
    }

    It 'refuses <_>' -ForEach Env:/PATH, NoSuchDrive:/a.fits, missing.fits, missing*.fits {
        { Get-SolaKernel $_ -ErrorAction Stop } | Should -Throw "*$([WildcardPattern]::Escape($_))*"
    }

    It 'gives one error for each bad file, and goes on' {
        $null = New-Item days -ItemType Directory
        1, 10 | ForEach-Object { Copy-Item tau.fits "days/day$_.fits" }
        Copy-Item noise.fits days/day2.fits
        [IO.File]::WriteAllBytes("$TestDrive/days/day3.fits", [IO.File]::ReadAllBytes("$TestDrive/tau.fits")[0..9999])
        $byWildcard = { Get-SolaTravelTime days/*.fits -ErrorAction Continue }
        foreach ($read in $byWildcard, { Get-ChildItem days | Get-SolaTravelTime -ErrorAction Continue }) {
            $errors, $sets = (& $read 2>&1).Where({ $_ -is [Management.Automation.ErrorRecord] }, 'Split')
            $sets.Source | Split-Path -Leaf | Should -Be day1.fits, day10.fits
            $errors.Exception.Id | Should -Be WrongKind, TruncatedFile
        }
    }
}

Describe 'Numbers' {
    It 'refuses the text 1,5 on every numeric parameter' {
        $numeric = Get-Parameter { $args[0].IsPrimitive -and $args[0] -ne [bool] }
        $numeric.Count | Should -BeGreaterThan 35
        $numeric.Where({ (Get-BindingError $_ '1,5') -notmatch 'has a comma' }) |
            ForEach-Object { "$($_.Command) -$($_.Name)" } | Should -BeNullOrEmpty
    }

    It 'refuses it in a pipeline, a list and an array' {
        { '1,5' | New-SolaTarget -DepthFwhm 1 -ErrorAction Stop } | Should -Throw '*has a comma*'
        { New-SolaTarget -Depth 1, '1,5' -DepthFwhm 1 } | Should -Throw '*has a comma*'
        { Get-SolaKernel kernels.fits -Height '1,5' } | Should -Throw '*-Height*no comma*'
        { New-SolaNoise -Values 1, '1,5' } | Should -Throw '*-Values*no comma*'
    }

    It 'gives the same files under de-DE, with numbers as text too' {
        $work = {
            param([string] $Module, [string] $Culture, [string] $Folder)
            Import-Module $Module
            [cultureinfo]::CurrentCulture = $Culture
            Set-Location $Folder
            'depth (km);a;b', '2500,5;1;0,25', '1000;0,5;1,5', '0;0,125;2' | Set-Content k.csv
            $kernel = Get-SolaKernel k.csv -Unit min -PixelSize '1.5'
            $noise = New-SolaNoise -Values '0.5', 1.25 -Name a, b -Unit s
            '1.25' | New-SolaTarget -DepthFwhm '1.5' | Invoke-SolaInversion -Kernel $kernel -Noise $noise -Mu '1.5e-3' |
                Export-SolaData "$Culture.fits"
            Import-SolaData "$Culture.fits", tau.fits | Select-Object -Last 1 | Export-SolaData "$Culture-tau.fits"
            1.5.ToString(), (Import-SolaData "$Culture.fits").Depth
        }
        $printed = foreach ($culture in 'en-US', 'de-DE') {
            Start-ThreadJob $work -ArgumentList $module, $culture, $TestDrive | Receive-Job -Wait -AutoRemoveJob
        }
        $printed | Should -Be '1.5', 1.25, '1,5', 1.25
        (Get-FileHash de-DE.fits, de-DE-tau.fits).Hash | Should -Be (Get-FileHash en-US.fits, en-US-tau.fits).Hash
    }
}

Describe 'Arrays in PowerShell' {
    It 'takes nested and multidimensional arrays alike, and copies them' {
        $block = [double[, , ]]::new(1, 2, 3)
        0..5 | ForEach-Object { $block[0, [math]::Floor($_ / 3), ($_ % 3)] = $_ }
        $both = $block, (, ((0, 1, 2), (3, '4', 5.0))) |
            ForEach-Object { New-SolaTravelTime -Values $_ -PixelSize 1 -AxisOrder myx -Unit min }
        $block[0, 0, 0] = 99
        $both | Should -HaveCount 2
        foreach ($maps in $both) {
            $maps.Values.Shape | Should -Be 1, 2, 3
            $maps.Values.ToArray() | Should -Be 0, 60, 120, 180, 240, 300
        }
    }

    It 'takes back the flat values of its own arrays, with their shape' {
        $first = New-SolaTravelTime -Values (, ((0, 1, 2), (3, 4, 5))) -PixelSize 1 -AxisOrder myx
        $given = @{ Values = $first.Values.ToArray(); Name = 'a'; PixelSize = 1 }
        $again = New-SolaTravelTime @given -Shape $first.Values.Shape -WarningAction Stop
        $again.Width, $again.Height, $again.Values[0, 1, 0] | Should -Be 3, 2, 3
        { New-SolaTravelTime @given } | Should -Throw '*-Shape*'
        { New-SolaTravelTime @given -Shape 2, 2 } | Should -Throw -ErrorId 'ShapeMismatch,*'
    }

    It 'takes a lone number for a standard deviation, as it does a list' {
        (New-SolaNoise -Values 3).Values.ToArray() | Should -Be 9
        (New-SolaNoise -Values @(3)).Values.ToArray() | Should -Be 9
    }

    It 'refuses rows of different lengths, and a gap' {
        { New-SolaTravelTime -Values (1, 2), (3, 4, 5) -PixelSize 1 } | Should -Throw -ErrorId 'RaggedArray,*'
        { New-SolaNoise -Values 1, $null, 2 } | Should -Throw '*Values*null*'
    }
}

Describe 'Other runspaces and processes' {
    It 'shares objects among ForEach-Object -Parallel, also from <_>' -ForEach fits, h5 {
        $kernel | Export-SolaData "shared.$_"
        $shared = Get-SolaKernel "shared.$_"
        $results = 1..4 | ForEach-Object -ThrottleLimit 4 -Parallel {
            Import-Module $using:module
            $own = $using:settings
            $using:target | Invoke-SolaInversion -Kernel $using:shared -Noise $using:noise @own
        }
        $results | Should -HaveCount 4
        foreach ($result in $results) {
            [Linq.Enumerable]::SequenceEqual($result.Weights.ToArray(), $inversion.Weights.ToArray()) | Should -BeTrue
        }
    }

    It 'says what to do with an object that came through Start-Job' {
        $lost = Start-Job { Import-Module $using:module; Import-SolaData (Join-Path $using:TestDrive tau.fits) } |
            Receive-Job -Wait -AutoRemoveJob
        $lost.Width | Should -Be 64
        { $lost | Export-SolaData lost.fits -ErrorAction Stop } | Should -Throw '*Start-Job*Export-SolaData*'
        $taking = Get-Parameter { $args[0].Namespace -like 'Sola*' -and -not $args[0].IsEnum }
        $taking.Count | Should -BeGreaterThan 15
        $taking.Where({ (Get-BindingError $_ $lost) -notmatch 'lost its data' }) |
            ForEach-Object { "$($_.Command) -$($_.Name)" } | Should -BeNullOrEmpty
    }
}

Describe 'Files from elsewhere in an inversion' {
    BeforeAll {
        $kernel | Export-SolaData k.fits
    }

    It 'gives the map of the clean files' {
        Invoke-Python -Module astropy, scipy, h5py @'
import h5py, numpy as np, scipy.io
from astropy.io import fits
with fits.open("k.fits") as k:
    scipy.io.savemat("k.mat", dict(K=k[0].data.T), do_compression=True)
    rows = [f"{-1000 * z!r}".replace(".", ",") for z in k["HEIGHT"].data.tolist()]
    open("z.csv", "w", encoding="utf-16").write("\r\n".join(["Layers", "", "Depth (km)", *rows]))
h5py.File("n.h5", "w")["cov"] = (fits.getdata("noise.fits") / 3600).astype(">f8")
tau, header = fits.getdata("tau.fits", header=True)
header.update(CDELT1=-1000 * header["CDELT1"], CDELT2=1000 * header["CDELT2"], CUNIT1="km", CUNIT2="km", BUNIT="min")
del header["SOLATYPE"], header["SOLAVERS"]
fits.writeto("t.fits.gz", tau[..., ::-1] / 60, header)
'@
        $unsaid = @{ Name = $kernel.Measurements; PixelSize = $kernel.PixelSize; Unit = 's' }
        $foreign = @{
            Kernel = Get-SolaKernel k.mat -AxisOrder xyzqm -Height z.csv -Quantity vx, vy, vz @unsaid
            Noise  = Get-SolaNoise n.h5 -Name $noise.Measurements -PixelSize $noise.PixelSize -Unit min
        }
        $map = $target | Invoke-SolaInversion @foreign @settings |
            Get-SolaMap -TravelTime (Get-SolaTravelTime t.fits.gz -WarningAction Ignore) -WarningAction Ignore
        $clean = $inversion | Get-SolaMap -TravelTime (Get-SolaTravelTime tau.fits) -WarningAction Ignore
        foreach ($pixel in (3, 60), (40, 25)) {
            [math]::Abs($map.Values[$pixel[0], $pixel[1]] - $clean.Values[$pixel[0], $pixel[1]]) |
                Should -BeLessThan (1e-9 * $clean.Scatter)
        }
    }

    It 'names the measurement that holds NaN' {
        Invoke-Python @'
from astropy.io import fits
for path, place in ("k.fits", (1, 2, 3, 4, 5)), ("noise.fits", (2, 0, 7, 8)):
    with fits.open(path) as units:
        units[0].data[place] = float("nan")
        units.writeto("nan-" + path)
'@
        { $target | Invoke-SolaInversion -Kernel (Get-SolaKernel nan-k.fits) -Noise $noise @settings } |
            Should -Throw "*'f_ew_8'*nan-k.fits*NaN*"
        { $target | Invoke-SolaInversion -Kernel $kernel -Noise (Get-SolaNoise nan-noise.fits) @settings } |
            Should -Throw "*'f_ns_8'*nan-noise.fits*NaN*"
    }
}

Describe 'Under a memory cap of 256 MiB' {
    It 'refuses what would have to be unpacked or reordered past it, and reads a larger file in place' {
        Invoke-Python -Module astropy, h5py @'
import gzip, h5py, numpy as np, struct, zlib
from astropy.io import fits
shape, size = (40, 1000, 1000), 320_000_000
filler = np.random.default_rng(1).bytes(400_000)
header = fits.Header(dict(SIMPLE=True, BITPIX=-64, NAXIS=3, NAXIS1=1000, NAXIS2=1000, NAXIS3=40)).tostring().encode()
open("big.fits.gz", "wb").write(gzip.compress(header + filler))
with open("big.fits", "wb") as file:
    file.write(header)
    file.truncate(2880 + size)
np.lib.format.open_memmap("big.npy", "w+", "f8", shape, fortran_order=True)
with h5py.File("big.h5", "w") as file:
    file.create_dataset("tau", shape, "f8", chunks=shape, compression="gzip").id.write_direct_chunk((0, 0, 0), filler)
matrix = struct.pack("<8I3I4xHH4s2I", 14, 56 + size, 6, 8, 6, 0, 5, 12, *shape, 1, 1, b"t", 9, size)
packed = zlib.compress(matrix + filler)
open("big.mat", "wb").write(b"MATLAB 5.0".ljust(124) + b"\0\1IM" + struct.pack("<2I", 15, len(packed)) + packed)
'@
        $printed = Invoke-ChildShell -Environment @{ DOTNET_GCHeapHardLimit = '0x10000000' } {
            foreach ($path in 'big.fits.gz', 'big.npy', 'big.h5', 'big.mat', 'big.fits') {
                try { (Get-SolaTravelTime $path -PixelSize 1 -Unit s -AxisOrder myx).Values[39, 999, 999] }
                catch { $_.Exception.Id ?? "$_" }
            }
        }
        $printed | Should -Be TooLarge, TooLarge, TooLarge, TooLarge, '0'
    }
}
