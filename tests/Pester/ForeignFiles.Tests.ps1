BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Push-Location $TestDrive
    $script:written = @{}

    # The cases of one script in Foreign, whose files are written when they are first needed.
    function Get-Case([string] $Script, [string] $Group, [string[]] $ArgumentList = @()) {
        $null = Get-Checker fpack
        Set-Location ([IO.Directory]::CreateDirectory("$TestDrive/$Script$($ArgumentList.Count)").FullName)
        $written["$PWD"] ??= Invoke-Python "$PSScriptRoot/Foreign/$Script.py" $ArgumentList -Module astropy, scipy, h5py | ConvertFrom-Json -AsHashtable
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
            $data = & "Get-Sola$($Case.noun)" $Case.path @given -ErrorAction Stop -WarningVariable warnings -WarningAction SilentlyContinue
            $values = $data.Values.GetType().GetMethod('ToArray').Invoke($data.Values, @())
        }
        catch {
            $cause = $_.Exception
            while ($cause -isnot [Sola.SolaException] -and $cause.InnerException) {
                $cause = $cause.InnerException
            }
            return ($Case.error -and $cause.Id -eq $Case.error -and $cause.Message -match $Case.words) ? @() : "$($cause.Id): $($cause.Message)"
        }
        if ($Case.error) {
            return "read, where $($Case.error) was due"
        }
        if ("$($data.Values.Shape)" -ne "$($Case.shape)") {
            return "shape $($data.Values.Shape)"
        }
        Find-WrongValue $values $Case['values'] $Case.tolerance
        if ($null -ne $Case.warns -and ($warnings.Count -ne $Case.warns.Count -or $Case.warns.Where({ "$warnings" -notmatch $_ }))) {
            "warnings: $warnings"
        }
        foreach ($name in $Case.properties.Keys) {
            $actual, $expected = $data, $Case.properties[$name]
            $name.Split('.').ForEach({ $actual = $actual.$_ })
            if ($expected -is [double] ? [math]::Abs($actual / $expected - 1) -gt 1e-12 : ($actual -join '|') -cne ($expected -join '|')) {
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
