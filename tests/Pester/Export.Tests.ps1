BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Push-Location $TestDrive
    $script:module = Get-RepositoryPath out/Sola
    Copy-SampleData "$TestDrive/sample"
    $kernel = Get-SolaKernel sample/kernels.fits -Include f_*_8
    $noise = Get-SolaNoise sample/noise.fits -Include f_*_8
    $travelTimes = Get-SolaTravelTime sample/tau.fits
    $targets = 0.5, 1.5 | New-SolaTarget -Quantity vx -Fwhm 15 -DepthFwhm 2
    $problem = @{ Kernel = $kernel; Noise = $noise; GridSize = 48; WarningAction = 'Ignore' }
    $inversions = $targets | Invoke-SolaInversion @problem -Mu 1e-7
    $script:kinds = @{
        KERNEL     = $kernel
        NOISE      = $noise
        TRAVELTIME = $travelTimes
        TARGET     = $targets
        INVERSION  = $inversions
        LCURVE     = $targets | Measure-SolaLCurve @problem -Mu 1e-8, 1e-7, 1e-6
        AVGKERNEL  = $inversions | Get-SolaAveragingKernel
        MAP        = $inversions | Get-SolaMap -TravelTime $travelTimes -WarningAction Ignore
    }

    function Assert-Verified([string] $Path) {
        Invoke-Checked (Get-Checker fitsverify) '-q', $Path | Should -BeLike 'verification OK*'
    }

    function Get-Array([object] $Item) {
        $Item.PSObject.Properties.Where({ $_.Value -is [Sola.Data.NumericArray] }) | ForEach-Object Value
    }

    # A folder that holds only old.fits, or the like.
    function Initialize-OldFile([string] $Extension) {
        $path = Join-Path ([IO.Directory]::CreateDirectory("$TestDrive/$([guid]::NewGuid())").FullName) "old.$Extension"
        Set-Content $path 'old'
        $path
    }

    function Wait-Writing([string] $Path) {
        $deadline = [datetime]::Now.AddMinutes(2)
        while (-not (Get-ChildItem (Split-Path $Path) -Force | Where-Object Length -GT 100kb)) {
            [datetime]::Now | Should -BeLessThan $deadline
            Start-Sleep -Milliseconds 10
        }
    }

    # 20,000 deviations make a covariance of 3.2 GB, which exists only as it is written.
    $script:longWrite = {
        param([string] $Module, [string] $Path)
        Import-Module $Module
        New-SolaNoise -Values ([double[]] (1..20000)) -Unit s | Export-SolaData $Path -Force
    }
}

AfterAll {
    Pop-Location
}

Describe 'Every kind of object' {
    BeforeAll {
        $null = New-Item kinds -ItemType Directory
        foreach ($kind in $kinds.Keys) {
            foreach ($extension in 'fits', 'h5' + ($kind -in 'TARGET', 'LCURVE' ? @() : 'npy')) {
                $kinds[$kind] | Export-SolaData "kinds/$kind.$extension"
            }
        }
    }

    It '<_> passes fitsverify, comes back unchanged and makes a clean CSV' -ForEach @(
        'KERNEL', 'NOISE', 'TRAVELTIME', 'TARGET', 'INVERSION', 'LCURVE', 'AVGKERNEL', 'MAP'
    ) {
        $saved = $kinds[$_]
        $table = $saved | Select-Object * -ExcludeProperty Source, Inversion | ConvertTo-Csv
        "$table" | Should -Not -Match 'System\.|Sola\.'
        foreach ($path in "kinds/$_.fits", "kinds/$_.h5") {
            $loaded = Import-SolaData $path
            $loaded | Select-Object * -ExcludeProperty Source, Inversion | ConvertTo-Csv | Should -BeExactly $table
            $before, $after = @($saved | ForEach-Object { Get-Array $_ }), @($loaded | ForEach-Object { Get-Array $_ })
            for ($i = 0; $i -lt $before.Count; $i++) {
                [Linq.Enumerable]::SequenceEqual($before[$i].ToArray(), $after[$i].ToArray()) | Should -BeTrue
            }
        }
        Assert-Verified "kinds/$_.fits"
    }

    It 'shows the same numbers in astropy, h5py and NumPy' {
        Push-Location kinds
        try {
            $seen = Invoke-Python "$PSScriptRoot/Foreign/read_exports.py" -Module astropy, h5py |
                ConvertFrom-Json -AsHashtable
        }
        finally {
            Pop-Location
        }
        $extensions = @{
            KERNEL = 'HEIGHT'; NOISE = ''; TRAVELTIME = ''; AVGKERNEL = 'HEIGHT TARGETS'; MAP = 'TARGETS COVERAGE'
        }
        foreach ($kind in $kinds.Keys) {
            $facts, $items = $seen[$kind], @($kinds[$kind])
            $facts.type | Should -BeExactly $kind
            "$($facts.extensions)" | Should -BeExactly ($extensions[$kind] ?? 'TARGETS')
            if ($kind -notin 'TARGET', 'LCURVE') {
                $arrays = @($items | ForEach-Object { @(Get-Array $_)[0] })
                $place = [long] [math]::Floor($items.Count * $arrays[0].Length / 3) + 5
                "$($facts.shape)" | Should -Be "$($items.Count -gt 1 ? $items.Count : '') $($arrays[0].Shape)".Trim()
                $facts.value | Should -Be $arrays[0].ToArray()[$place]
                $facts.pixel | Should -Be $items[0].PixelSize
                "$($facts.names)" | Should -BeExactly "$($items[0].Measurements)"
            }
            if ($kind -notin 'KERNEL', 'NOISE', 'TRAVELTIME') {
                $facts.depths | Should -Be $items.Depth
                "$($facts.noise)" | Should -Be "$($items.Noise)".Trim()
            }
        }
    }

    It 'keeps every digit of its figures through Export-Csv' {
        $kinds.INVERSION | Export-Csv inversions.csv
        $rows = Import-Csv inversions.csv
        [double[]] $rows.Noise | Should -Be $kinds.INVERSION.Noise
        $rows[0].Measurements | Should -BeExactly '{f_oi_8, f_ew_8, f_ns_8}'
    }

    It 'passes fitsverify in the files of every version, odd names and solar coordinates included' {
        $files = Get-ChildItem (Get-RepositoryPath tests/Fixtures/v?/*.fits)
        $files | Should -HaveCount 28
        foreach ($file in $files) {
            $file | Import-SolaData | Export-SolaData again.fits -Force
            Assert-Verified again.fits
        }
    }

    It 'shows kernels, noise and travel times as one row each' {
        ($kinds.KERNEL | Out-String -Width 120).Trim() -split '\n' | Select-Object -Last 1 |
            Should -Match '3 vx, vy, vz +16 .* 41 x 41 .* s +\{f_oi_8'
        $kinds.NOISE | Out-String -Width 120 | Should -Match 'Pixel \(Mm\)[^$]* 3 41 x 41'
        $kinds.TRAVELTIME | Out-String -Width 120 | Should -Match 'Pixel \(Mm\)[^$]* 12 64 x 64'
    }
}

Describe 'Names and coordinates' {
    It 'takes 1,200 measurements from files to a map, as <_>' -ForEach fits, h5 {
        $names = 1..1200 | ForEach-Object { "mode_$_" }
        $rows = foreach ($mode in 1..1200) { , [double[]] (1, [math]::Sin($mode), [math]::Cos(2 * $mode)) }
        $extension = $_
        New-SolaKernel -Values $rows -Height -2, -1, 0 -Name $names -Unit s | Export-SolaData "many-k.$extension"
        New-SolaNoise -Values ([double[]] (1..1200)) -Name $names -Unit s | Export-SolaData "many-n.$extension"

        # The travel times of a uniform 7, listed backwards.
        $times = foreach ($row in $rows[1199..0]) { 7 * ($row[0] / 2 + $row[1] + $row[2] / 2) }
        New-SolaTravelTime -Values $times -Name $names[1199..0] -Unit s | Export-SolaData "many-t.$extension"
        $inputs = @{ Kernel = Get-SolaKernel "many-k.$extension"; Noise = Get-SolaNoise "many-n.$extension" }
        New-SolaTarget -Depth 1 -DepthFwhm 1 | Invoke-SolaInversion @inputs -Mu 1e-3 |
            Export-SolaData "many-w.$extension"
        $inversion = Import-SolaData "many-w.$extension"
        $inversion.Measurements | Should -BeExactly $names
        $map = $inversion | Get-SolaMap -TravelTime (Get-SolaTravelTime "many-t.$extension")
        [math]::Abs($map.Mean - 7) | Should -BeLessThan 1e-9
        if ($extension -eq 'fits') {
            'k', 'n', 't', 'w' | ForEach-Object { Assert-Verified "many-$_.fits" }
            Invoke-Python 'from astropy.io import fits; print(fits.getval("many-w.fits", "MEAS1200"))' |
                Should -Be mode_1200
        }
        else {
            Invoke-Python 'import h5py; print(h5py.File("many-w.h5")["INVERSION"].attrs["MEAS1200"])' -Module h5py |
                Should -Be mode_1200
        }
    }

    It 'keeps quotes, newlines, other alphabets and formulas as text' {
        $names = '=1+1', "it's `"x`"", "two`nEND", "$([char] 0x394)t", ('long ' * 30)
        $maps = New-SolaTravelTime -Values (1..5) -Name $names -Unit s
        foreach ($path in 'odd.fits', 'odd.h5') {
            $maps | Export-SolaData $path
            (Get-SolaTravelTime $path).Measurements | Should -BeExactly $names
        }
        ($maps | ConvertTo-Csv | ConvertFrom-Csv).Measurements | Should -BeExactly "{$($names -join ', ')}"
        Assert-Verified odd.fits
        Invoke-Python 'from astropy.io import fits; [print(fits.getval("odd.fits", f"MEAS{n}")) for n in "1234"]' |
            Should -BeExactly '=1+1', "it's `"x`"", 'two\u000aEND', '\u0394t'
    }

    It 'leaves each pixel of a mirrored map at its longitude and latitude' {
        Invoke-Python @'
import numpy as np
from astropy.io import fits
fits.writeto("falling.fits", np.arange(35.).reshape(1, 5, 7), fits.Header(dict(
    BUNIT="s", CTYPE1="CRLN-ARC", CTYPE2="CRLT-ARC",
    CUNIT1="deg", CUNIT2="deg", CDELT1=-0.12, CDELT2=0.12, CRPIX1=2.0, CRPIX2=4.0, CRVAL1=120.0, CRVAL2=-24.0)))
'@
        Get-SolaTravelTime falling.fits -WarningAction Ignore | Export-SolaData rising.fits
        Assert-Verified rising.fits
        $where = Invoke-Python @'
import numpy as np
from astropy.io import fits
from astropy.wcs import WCS
for path in "falling.fits", "rising.fits":
    y, x = np.argwhere(fits.getdata(path)[0] == 8)[0]
    print(x, np.round(WCS(fits.getheader(path), naxis=2).wcs_pix2world([(x, y)], 0)[0], 9))
'@
        $where[0] | Should -BeLike '1 *120*'
        $where[1] | Should -Be ($where[0] -replace '^1', '5')
    }
}

Describe 'The file that was there' {
    It 'is replaced only with -Force, and never under -WhatIf' {
        $path = Initialize-OldFile fits
        { $kinds.MAP | Export-SolaData $path } | Should -Throw -ErrorId 'FileExists,*'
        $kinds.MAP | Export-SolaData $path -Force -WhatIf
        Get-Content $path | Should -Be old
        $kinds.MAP | Export-SolaData $path -Force
        Import-SolaData $path | Select-Object -Last 1 | Export-SolaData $path -Force
        (Import-SolaData $path).Mean | Should -Be $kinds.MAP[1].Mean
    }

    It 'stays when the pipeline <What>' -ForEach @(
        @{ What = 'mixes kinds'; Source = { $kinds.MAP; $kinds.KERNEL }; Id = 'CannotShareFile,*' }
        @{ What = 'holds something else'; Source = { $kinds.MAP; 'text' }; Id = 'CannotExport,*' }
        @{ What = 'is empty'; Source = { }; Id = 'NothingToExport,*' }
        @{ What = 'fails'; Source = { $kinds.MAP; throw 'upstream' }; Id = 'upstream' }
    ) {
        $path = Initialize-OldFile fits
        { & $Source | Export-SolaData $path -Force } | Should -Throw -ErrorId $Id
        Get-ChildItem (Split-Path $path) -Force | Get-Content | Should -Be old
    }

    It 'stays when there is no room for the new one' {
        $paths = 'fits', 'h5', 'npy' | ForEach-Object { Initialize-OldFile $_ }
        $attempt = "try { & {$longWrite} `$args[0] `$path } catch { `$_.FullyQualifiedErrorId }"
        Set-Content full.ps1 "foreach (`$path in `$args[1..3]) { $attempt }"

        # A limit on the size of files fails a write as a full disk does. The runtime's W^X mapping would exceed it.
        $program, $arguments = Get-ScriptCommand full.ps1 $module
        $limited = '-c', 'trap "" XFSZ; ulimit -f 4000; exec "$@"', 'sh', $program + $arguments
        $errors = Invoke-Checked (Get-Checker sh) ($limited + $paths) @{ DOTNET_EnableWriteXorExecute = '0' }
        $errors -replace ',.*' | Should -Be WriteFailed, WriteFailed, WriteFailed
        $paths | Split-Path | Get-ChildItem -Force | Get-Content | Should -Be old, old, old
    }

    It 'stays after Ctrl+C, as .<_>' -ForEach fits, h5 {
        $path = Initialize-OldFile $_
        $shell = [powershell]::Create().AddScript($longWrite).AddArgument($module).AddArgument($path)
        try {
            $null = $shell.BeginInvoke()
            Wait-Writing $path
            $shell.Stop()
            $shell.InvocationStateInfo.State | Should -Be Stopped
        }
        finally {
            $shell.Dispose()
        }
        Get-ChildItem (Split-Path $path) -Force | Get-Content | Should -Be old
    }

    It 'stays after a kill' {
        $path = Initialize-OldFile fits
        Set-Content killed.ps1 $longWrite
        $program, $arguments = Get-ScriptCommand "$TestDrive/killed.ps1" $module, $path
        $process = [Diagnostics.Process]::Start($program, [string[]] $arguments)
        try {
            Wait-Writing $path
        }
        finally {
            $process.Kill()
            $process.WaitForExit()
        }
        Get-Content $path | Should -Be old
    }
}
