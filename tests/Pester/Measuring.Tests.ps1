BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    $script:quietly = @{ WarningVariable = 'warning'; WarningAction = 'SilentlyContinue' }
    $script:cube = New-SolaCube -Size 56, 48 -Hours 4 -Seed 1 -Background 0
    $script:measurement = New-SolaMeasurement p1 oi, ew, ns 10
    $script:tau = $cube | Measure-SolaTravelTime -Measurement $measurement
    $script:small = @{ Size = 15; Height = 0, -1, -2; WarningAction = 'SilentlyContinue' }
    $script:kernel = New-SolaKernel -TravelTime $tau @small
    $script:noise = New-SolaNoise -TravelTime $tau -Size 15

    function Invoke-Small([object] $Kernel, [object] $Noise) {
        New-SolaTarget -Depth 1 -Quantity vx -Fwhm 12 -DepthFwhm 2 |
            Invoke-SolaInversion -Kernel $Kernel -Noise $Noise -Mu 1e-6 -GridSize 32
    }

    function Get-Warning([scriptblock] $Action) {
        "$(& $Action 3>&1 | Where-Object { $_ -is [Management.Automation.WarningRecord] })"
    }
}

Describe 'Measure-SolaTravelTime' {
    It 'gives maps of the size of the cube, with a missing border unless it is periodic' {
        $tau.Values.Shape | Should -Be 3, 48, 56
        [double]::IsNaN($tau.Values[1, 24, 7]) | Should -BeTrue
        [double]::IsNaN($tau.Values[1, 24, 28]) | Should -BeFalse
        $tau.Hours | Should -BeGreaterThan 3.7
        $tau.Hours | Should -BeLessThan 4
        $whole = Measure-SolaTravelTime $cube $measurement -Periodic -Spectrum $tau.Spectrum
        [Linq.Enumerable]::Sum($whole.Values.ToArray()) | Should -Not -Be ([double]::NaN)
    }

    It 'gives maps that need nothing else after a round trip through a <_> file' -ForEach 'fits', 'h5' {
        $tau | Export-SolaData "$TestDrive/tau.$_"
        $read = Get-SolaTravelTime "$TestDrive/tau.$_" -Exclude *oi*
        $read.Spectrum | Should -Be $tau.Spectrum
        $again = $read | New-SolaNoise -Size 15 -WarningAction Stop
        $again.Measurements | Should -Be 'p1_ew_10', 'p1_ns_10'
        [Math]::Abs($again.Values[0, 0, 7, 9] / $noise.Values[1, 1, 7, 9] - 1) | Should -BeLessThan 1e-9
    }

    It 'refuses <Why>' -ForEach @(
        @{ Why = 'a slow cadence'; Id = 'CadenceTooSlow'; Frames = 100; Cadence = 720; Distance = 8 }
        @{ Why = 'a short cube'; Id = 'CubeTooShort'; Frames = 30; Cadence = 45; Distance = 8 }
        @{ Why = 'too long a distance'; Id = 'DistanceTooLong'; Frames = 100; Cadence = 45; Distance = 25 }
    ) {
        $given = New-SolaCube -Values ([double[, , ]]::new($Frames, 40, 40)) -PixelSize 1.46 -Cadence $Cadence
        { Measure-SolaTravelTime $given (New-SolaMeasurement p1 ew $Distance) } | Should -Throw -ErrorId "$Id,*"
    }

    It 'refuses a cube that is shorter than the waves take there and back' {
        $short = New-SolaCube -Size 48 -Hours 1.2 -Seed 1
        { Measure-SolaTravelTime $short (New-SolaMeasurement f ew 25) -Periodic -Spectrum $tau.Spectrum } |
            Should -Throw -ErrorId 'CubeTooShort,*' -ExpectedMessage '*f_ew_25 needs*'
    }

    It 'goes on after a bad cube' {
        $bad = New-SolaCube -Values ([double[, , ]]::new(4, 8, 8)) -PixelSize 1.46 -Cadence 45
        $maps = $bad, $cube |
            Measure-SolaTravelTime -Measurement $measurement -ErrorVariable failure -ErrorAction SilentlyContinue
        @($maps).Count | Should -Be 1
        "$failure" | Should -BeLike '*hours of waves*'
    }

    It 'keeps the solar coordinates, and warns far from the centre of the disc' {
        $cube | Export-SolaData "$TestDrive/cube.fits"
        Invoke-Python @'
import sys
from astropy.io import fits
header = fits.Header({"CTYPE1": "CRLN-ARC", "CTYPE2": "CRLT-ARC", "CTYPE3": "TIME", "CDELT1": 0.12, "CDELT2": 0.12,
                      "CDELT3": 45.0, "CUNIT1": "deg", "CUNIT2": "deg", "CRPIX1": 28.0, "CRPIX2": 24.0,
                      "CRVAL1": 70.0, "CRVAL2": 15.0, "LONHG": 70.0, "LATHG": 15.0, "LONCM": 65.0})
fits.writeto(sys.argv[2], fits.getdata(sys.argv[1]), header)
'@ "$TestDrive/cube.fits", "$TestDrive/far.fits"
        Measure-SolaTravelTime "$TestDrive/far.fits" $measurement @quietly | Export-SolaData "$TestDrive/far-tau.fits"
        "$warning" | Should -BeLike '*66 degrees*line of sight*within 60*'
        Get-Content "$TestDrive/far-tau.fits" -Raw | Should -Match "CRLN-ARC.*CRVAL2  = +15\."
    }
}

Describe 'Kernels, noise and travel times of different settings' {
    It 'give no warning when they are made from the travel times' {
        Get-Warning { Invoke-Small $kernel $noise | Get-SolaMap -TravelTime $tau } | Should -Not -BeLike '*settings*'
    }

    It 'name a parameter of the noise that the kernels lack, also from files' {
        $measurement | New-SolaKernel @small | Export-SolaData "$TestDrive/kernel.fits"
        $measurement | New-SolaNoise -Size 15 -PeakFrequency 4.5 | Export-SolaData "$TestDrive/noise.fits"
        Get-Warning { Invoke-Small "$TestDrive/kernel.fits" "$TestDrive/noise.fits" } |
            Should -BeLike '*-PeakFrequency is 3.3 in one and 4.5 in the other*'
    }

    It 'name the spectrum, and leave the hours to the error bar' {
        $inversion = Invoke-Small ($measurement | New-SolaKernel @small) ($measurement | New-SolaNoise -Size 15) 3>$null
        Get-Warning { $inversion | Get-SolaMap -TravelTime $tau } |
            Should -BeLike '*only one follows the spectrum*'
        ($inversion | Get-SolaMap -TravelTime $tau 3>$null).Noise / $inversion.Noise -
            [Math]::Sqrt(8 / $tau.Hours) | ForEach-Object { [Math]::Abs($_) | Should -BeLessThan 1e-9 }
    }

    It 'say what is assumed of maps that have only names, and refuse maps that have none' {
        $named = New-SolaTravelTime -Values ([double[, , ]]::new(1, 4, 4)) -PixelSize 1.3 -Name f_ew_14
        (New-SolaNoise -TravelTime $named -Size 1 @quietly).PixelSize | Should -Be 1.3
        "$warning" | Should -BeLike '*give -Spectrum*Give -Hours*'
        { New-SolaTravelTime -Values ([double[, , ]]::new(1, 4, 4)) -PixelSize 1.3 | New-SolaKernel } |
            Should -Throw -ErrorId 'NoDefinition,*'
    }

    It 'warn of hours that look like seconds' {
        $null = New-SolaNoise -TravelTime $tau -Size 1 -Hours 86400 @quietly
        "$warning" | Should -BeLike '*-Hours*86400*'
    }
}

Describe "HMI's measurements" {
    BeforeAll {
        $script:hmi = Get-SolaTravelTime (Get-RepositoryPath tests/Fixtures/seeds/hmi.fits) -Exclude *_mn
    }

    It 'are named by their annulus' {
        (New-SolaMeasurement -HmiAnnulus 4, 11 -Geometry EW, mn).Name |
            Should -BeExactly 'hmi04_ew', 'hmi04_mn', 'hmi11_ew', 'hmi11_mn'
    }

    It "take their pixel, definitions and spectrum from the pipeline's file, under its names" {
        $own = New-SolaKernel -TravelTime $hmi @small
        $own.Measurements | Should -Be 'hmi01_oi', 'hmi01_ew', 'hmi01_ns'
        [Math]::Round($own.PixelSize, 4) | Should -Be 1.4577
        $standard = New-SolaMeasurement -HmiAnnulus 1 -Geometry ns, ew, oi |
            New-SolaNoise -Spectrum (Get-SolaSpectrum) -PixelSize $hmi.PixelSize -Size 15
        Get-Warning { Invoke-Small $own $standard | Get-SolaMap -TravelTime $hmi } |
            Should -Not -Match 'settings|thin ring'
    }

    It 'warn of kernels for a thin ring of the same name' {
        $thin = New-SolaMeasurement -PhaseSpeed 14.9 -PhaseSpeedFwhm 6.71 -Geometry oi, ew, ns -Distance 8.02
        $pixel = @{ PixelSize = $hmi.PixelSize }
        $inversion = Invoke-Small ($thin | New-SolaKernel @small @pixel) ($thin | New-SolaNoise -Size 15 @pixel) 3>$null
        Get-Warning { $inversion | Get-SolaMap -TravelTime $hmi } | Should -BeLike '*thin ring*-TravelTime*'
    }
}

Describe 'Holography' {
    It 'needs no filter or pupil, and mixes with annuli' {
        (New-SolaMeasurement -Geometry holo-ew -FocusDepth 3).Name | Should -BeExactly 'all_holo-ew_3_p2-14.1'
        (New-SolaMeasurement p1 holo-oi, ew 8 -FocusDepth 0, 2 -Pupil 4, 9, 5, 12).Name |
            Should -BeExactly 'p1_ew_8', 'p1_holo-oi_0_p4-9', 'p1_holo-oi_2_p5-12'
    }

    It 'has the signs of the annuli' {
        $own = New-SolaMeasurement -Geometry holo-oi, holo-ew, holo-ns -FocusDepth 3 |
            New-SolaKernel -LayerCount 12 3>$null
        $cell = ($own | New-SolaTravelTime -Supergranule -Size 64).Values
        $cell[0, 32, 32], $cell[1, 32, 38], - $cell[2, 26, 32] | Should -BeLessThan -1
    }

    It 'refuses <Id>' -ForEach @(
        @{ Id = 'BadPupil'; Given = @{ Geometry = 'holo-ew'; FocusDepth = 3; Pupil = 12, 4 } }
        @{ Id = 'OutOfRange'; Given = @{ Geometry = 'holo-ew'; FocusDepth = -3 } }
        @{ Id = 'NoGeometrySize'; Given = @{ Geometry = 'holo-ew', 'ew'; Filter = 'f'; Distance = 8 } }
        @{ Id = 'UnusedGeometrySize'; Given = @{ Geometry = 'ew'; Filter = 'f'; Distance = 8; FocusDepth = 3 } }
        @{ Id = 'UnknownGeometry'; Given = @{ Geometry = 'holo-ew'; HmiAnnulus = 3 } }
        @{ Id = 'FixedByHmi'; Given = @{ Geometry = 'ew'; Filter = 'f'; HmiAnnulus = 3 } }
    ) {
        { New-SolaMeasurement @Given } | Should -Throw -ErrorId "$Id,*"
    }
}
