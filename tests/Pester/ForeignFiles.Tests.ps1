BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Push-Location $TestDrive
    $script:written = @{}

    # The cases of one script in Foreign, whose files are written when they are first needed.
    function Get-Case([string] $Script, [string] $Group, [string[]] $ArgumentList = @(), [string[]] $Module) {
        $null = Get-Checker fpack
        Set-Location ([IO.Directory]::CreateDirectory("$TestDrive/$Script$($ArgumentList.Count)").FullName)
        $needed = $Module ?? ('astropy', 'scipy', 'h5py')
        $written["$PWD"] ??= Invoke-Python "$PSScriptRoot/Foreign/$Script.py" $ArgumentList -Module $needed |
            ConvertFrom-Json -AsHashtable
        $written["$PWD"][$Group]
    }

    function Find-WrongValue([double[]] $Actual, [string] $Path, [double] $Tolerance) {
        $bytes = [IO.File]::ReadAllBytes("$PWD/$Path")
        $expected = [double[]]::new($bytes.Length / 8)
        [Buffer]::BlockCopy($bytes, 0, $expected, 0, $bytes.Length)
        if (-not [Linq.Enumerable]::SequenceEqual($Actual, $expected)) {
            for ($i = 0; $i -lt $expected.Length; $i++) {
                $a, $b = $Actual[$i], $expected[$i]
                if (-not ($a.Equals($b) -or [math]::Abs($a - $b) -le $Tolerance * (1 + [math]::Abs($b)))) {
                    return "value $i is $a, not $b"
                }
            }
        }
    }

    function Find-Fault([hashtable] $Case) {
        $given = $Case.given
        try {
            $quietly = @{ ErrorAction = 'Stop'; WarningVariable = 'warnings'; WarningAction = 'SilentlyContinue' }
            $data = & "Get-Sola$($Case.noun)" $Case.path @given @quietly
            $values = $data.Values.GetType().GetMethod('ToArray').Invoke($data.Values, @())
        }
        catch {
            $cause = $_.Exception
            while ($cause -isnot [Sola.SolaException] -and $cause.InnerException) {
                $cause = $cause.InnerException
            }
            $isDue = $Case.error -and $cause.Id -eq $Case.error -and $cause.Message -match $Case.words
            return $isDue ? @() : "$($cause.Id): $($cause.Message)"
        }
        if ($Case.error) {
            return "read, where $($Case.error) was due"
        }
        if ("$($data.Values.Shape)" -ne "$($Case.shape)") {
            return "shape $($data.Values.Shape)"
        }
        Find-WrongValue $values $Case['values'] $Case.tolerance
        $unsaid = $Case.warns.Where({ "$warnings" -notmatch $_ })
        if ($null -ne $Case.warns -and ($warnings.Count -ne $Case.warns.Count -or $unsaid)) {
            "warnings: $warnings"
        }
        foreach ($name in $Case.properties.Keys) {
            $actual, $expected = $data, $Case.properties[$name]
            $name.Split('.').ForEach({ $actual = $actual.$_ })
            $isRight = if ($expected -is [double]) {
                [math]::Abs($actual / $expected - 1) -le [math]::Max(1e-12, $Case.tolerance)
            }
            else {
                ($actual -join '|') -ceq ($expected -join '|')
            }
            if (-not $isRight) {
                "$name is $actual"
            }
        }
    }

    function Assert-Case([hashtable[]] $Case, [int] $AtLeast) {
        $Case.Count | Should -BeGreaterOrEqual $AtLeast
        $faults = foreach ($one in $Case) {
            Find-Fault $one | ForEach-Object { "$($one.path) $($one.given.Dataset): $_" }
        }
        $faults -join "`n" | Should -BeNullOrEmpty
    }
}

AfterAll {
    Pop-Location
}

Describe 'FITS from other programs' {
    It 'reads <What> as astropy does' -ForEach @(
        @{ Group = 'samples'; AtLeast = 28; What = 'every BITPIX, scaling, BLANK, extensions and gzip' }
        @{ Group = 'tiles'; AtLeast = 78; What = 'compressed tiles' }
        @{ Group = 'headers'; AtLeast = 5; What = 'the headers of JSOC' }
        @{ Group = 'coordinates'; AtLeast = 36; What = 'units and falling axes' }
        @{ Group = 'hmi'; AtLeast = 4; What = 'the travel-time cubes of HMI' }
    ) {
        Assert-Case (Get-Case fits_files $Group) $AtLeast
    }

    It 'reads every public file as astropy does' {
        Assert-Case (Get-Case fits_files public (Get-SharedData fits)) 13
    }
}

Describe 'World coordinates' {
    It 'reads <What>' -ForEach @(
        @{ Group = 'seeded'; AtLeast = 200; What = 'the pixel and orientation of seeded headers as astropy does' }
        @{ Group = 'spellings'; AtLeast = 34; What = 'the cards of solar software, and axes in any order' }
        @{ Group = 'extensions'; AtLeast = 13; What = 'INHERIT, and extensions that share a name' }
    ) {
        Assert-Case (Get-Case wcs_files $Group) $AtLeast
    }

    It 'exports every value at the place that astropy gives it in the input' {
        $read = (Get-Case wcs_files seeded).Where({ -not $_.error }).path
        $pairs = foreach ($path in $read[0..49] + 'pc-only.fits', 'latitude-first.fits', 'arcsec.fits') {
            Get-SolaTravelTime $path -WarningAction Ignore | Export-SolaData "once-$path"
            Get-SolaTravelTime "once-$path" -WarningAction Stop | Export-SolaData "twice-$path"
            $path, "twice-$path"
        }
        Invoke-Python "$PSScriptRoot/Foreign/wcs_files.py" (, 'check' + $pairs) | Should -Be 53
    }
}

Describe 'Times beside a cube' {
    It 'put each frame in its slot' {
        Assert-Case (Get-Case time_files times -Module astropy, scipy, h5py, netCDF4) 15
    }
}

Describe 'HDF5 and netCDF' {
    It 'reads <What> as h5py does' -ForEach @(
        @{ Group = 'layouts'; AtLeast = 300; What = 'seeded layouts, grown and cropped' }
        @{ Group = 'indexes'; AtLeast = 14; What = 'large indexes of chunks' }
        @{ Group = 'unfinished'; AtLeast = 5; What = 'no number where none was written,' }
        @{ Group = 'numbers'; AtLeast = 27; What = 'numbers of odd sizes' }
        @{ Group = 'structure'; AtLeast = 14; What = 'groups, links and attributes of every form' }
    ) {
        Assert-Case (Get-Case hdf5_files $Group) $AtLeast
    }

    It 'undoes the packing of CF and of FITS' {
        Assert-Case (Get-Case hdf5_files packing) 13
    }

    It 'reads the <Group> of netCDF-4' -ForEach @(
        @{ Group = 'dimensions'; AtLeast = 18 }
        @{ Group = 'masks'; AtLeast = 6 }
    ) {
        Assert-Case (Get-Case netcdf_files $Group -Module netCDF4) $AtLeast
    }
}

Describe 'Arrays from other programs' {
    It 'reads <What>' -ForEach @(
        @{ Group = 'numpy'; AtLeast = 61; What = '.npy and .npz of every type and order' }
        @{ Group = 'matlab'; AtLeast = 32; What = 'MATLAB files with the axes that loadmat shows' }
        @{ Group = 'matlab_itself'; AtLeast = 10; What = 'files that MATLAB itself wrote' }
        @{ Group = 'hdf5'; AtLeast = 64; What = 'HDF5 of every type and layout' }
        @{ Group = 'meaning'; AtLeast = 33; What = 'any order of axes, and guesses nothing silently' }
        @{ Group = 'stacks'; AtLeast = 6; What = 'one file for each measurement, in natural order' }
    ) {
        Assert-Case (Get-Case array_files $Group) $AtLeast
    }
}
